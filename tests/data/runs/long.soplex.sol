
Primal solution (name, value):
shipment_from_rotterdam_to_hamburg(12,7)	         7.333333333333333
thirteen_char	        -1.777777777777778
wwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwww	                        -2
All other variables are zero (within 1.0e-16). Solution has 3 nonzero entries.
