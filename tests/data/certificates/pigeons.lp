Minimize
 obj: 0 a1
Subject To
 a: a1 + a2 >= 1
 b: b1 + b2 >= 1
 c: c1 + c2 >= 1
 hole1: a1 + b1 + c1 <= 1
 hole2: a2 + b2 + c2 <= 1
Binary
 a1 a2 b1 b2 c1 c2
End
