\ Five units come from a plant that costs 700 to open, or are bought at 400 each.
Minimize
 cost: 700 open + 3 made + 400 bought
Subject To
 need: made + bought >= 5
 gate: made - 5000000000 open <= 0
Binary
 open
End
