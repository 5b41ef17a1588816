\ The largest independent sets of a cycle of five.
Maximize
 size: a + b + c + d + e
Subject To
 ab: a + b <= 1
 bc: b + c <= 1
 cd: c + d <= 1
 de: d + e <= 1
 ea: e + a <= 1
Binary
 a b c d e
End
