NAME          long
ROWS
 N  obj
 L  capacity_of_the_harbour_in_week_number_12
 G  need_12chars
 E  b
COLUMNS
    shipment_from_rotterdam_to_hamburg(12,7)  obj       -5
    shipment_from_rotterdam_to_hamburg(12,7)  capacity_of_the_harbour_in_week_number_12  3
    shipment_from_rotterdam_to_hamburg(12,7)  need_12chars  2
    shipment_from_rotterdam_to_hamburg(12,7)  b         1
    exactly_12ch  obj       -3
    exactly_12ch  capacity_of_the_harbour_in_week_number_12  7
    exactly_12ch  need_12chars  1
    thirteen_char  obj       1
    thirteen_char  need_12chars  -1
    thirteen_char  b         3
    wwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwww  obj       -1
    wwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwww  capacity_of_the_harbour_in_week_number_12  1
    unused_free  obj       0
RHS
    RHS1      obj       -10
    RHS1      capacity_of_the_harbour_in_week_number_12  20
    RHS1      need_12chars  3
    RHS1      b         2
BOUNDS
 UP BND1      shipment_from_rotterdam_to_hamburg(12,7)  10
 FR BND1      thirteen_char
 LO BND1      wwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwww  -2
 UP BND1      wwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwww  5
 FR BND1      unused_free
ENDATA
