NAME long 5 Variables 3 Constraints
 XL shipment_from_rotterdam_to_hamburg(12,7)  capacity_of_the_harbour_in_week_number_12
 XL thirteen_char  b       
ENDATA
