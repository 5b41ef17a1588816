solution status: optimal solution found
objective value:                    -26.4444444444444
shipment_from_rotterdam_to_hamburg(12,7)     7.33333333333333 	(obj:-5)
thirteen_char                       -1.77777777777778 	(obj:1)
wwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwww                   -2 	(obj:-1)
