\ Two products share steel and wood. The best plan earns 53000.
Maximize
 profit: 300 x + 500 y
Subject To
 steel: 4 x + 11 y <= 880
 wood: x + y <= 150
Bounds
 y <= 60
End
