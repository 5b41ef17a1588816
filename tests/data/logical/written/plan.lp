Maximize
 obj: 3 x + 2 y + 4 u + 5 b - 2 c + s + t - 3 n + w
Subject To
 cap: x + y + u + s + t + w <= 20
 need: n + s >= 1
 gate: b = 1 -> x + y <= 3
 shut: c = 0 -> u - w = 1
Lazy Constraints
 lazy: x + u <= 9
User Cuts
 cut: x + u <= 30
Bounds
 x <= 8
 y <= 7
 u <= 6
 w <= 4
 2 <= s <= 5
 3 <= t <= 40
 2 <= n <= 9
Binaries
 b c
Generals
 n
Semi-continuous
 s t n
SOS
 one: S1:: x:1 u:2
 two: S2:: y:1.5 w:2.5 t:4
End
