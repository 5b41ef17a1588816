Model status
Optimal

# Primal solution values
Feasible
Objective -26.4444444444444
# Columns 5
shipment_from_rotterdam_to_hamburg(12,7) 7.3333333333333
exactly_12ch 0
thirteen_char -1.7777777777778
wwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwww -2
unused_free 0
# Rows 3
capacity_of_the_harbour_in_week_number_12 20
need_12chars 16.4444444444444
b 2

# Dual solution values
Feasible
# Columns 5
shipment_from_rotterdam_to_hamburg(12,7) 0
exactly_12ch 9.4444444444444
thirteen_char 0
wwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwww 0.7777777777778
unused_free 0
# Rows 3
capacity_of_the_harbour_in_week_number_12 -1.7777777777778
need_12chars 0
b 0.3333333333333

# Basis
HiGHS_basis_file v2
Valid
# Columns 5
shipment_from_rotterdam_to_hamburg(12,7) 1
exactly_12ch 0
thirteen_char 1
wwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwww 0
unused_free 3
# Rows 3
capacity_of_the_harbour_in_week_number_12 2
need_12chars 1
b 2
