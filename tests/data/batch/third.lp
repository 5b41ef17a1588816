Maximize
 obj: x
Subject To
 c: 3 x <= 1
End
