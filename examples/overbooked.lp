\ The orders need more steel than there is. The rows for wood and paint play no part in that.
Maximize
 profit: 300 x + 500 y
Subject To
 steel: 4 x + 11 y <= 880
 wood: x + y <= 200
 paint: 2 x + y <= 400
 orders: x + y >= 150
Bounds
 y >= 50
End
