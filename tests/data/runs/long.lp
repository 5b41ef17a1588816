\Problem name: long
Minimize
 - 5 shipment_from_rotterdam_to_hamburg(12,7) - 3 exactly_12ch + thirteen_char
   - wwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwww
   + 0 unused_free + 10
Subject To
 capacity_of_the_harbour_in_week_number_12: 3 shipment_from_rotterdam_to_hamburg(12,7)
   + 7 exactly_12ch
   + wwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwww
   <= 20
 need_12chars: 2 shipment_from_rotterdam_to_hamburg(12,7) + exactly_12ch - thirteen_char >= 3
 b: shipment_from_rotterdam_to_hamburg(12,7) + 3 thirteen_char = 2
Bounds
 0 <= shipment_from_rotterdam_to_hamburg(12,7) <= 10
 thirteen_char free
 -2 <= wwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwww <= 5
 unused_free free
End
