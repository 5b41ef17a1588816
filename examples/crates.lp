\ Small crates hold 6 and large ones 10. The order cannot be filled exactly with whole crates.
Minimize
 cost: 4 small + 6 large + 30 trucks
Subject To
 order: 6 small + 10 large = 14
 load: small + 2 large - 8 trucks <= 0
Bounds
 trucks <= 3
General
 small large trucks
End
