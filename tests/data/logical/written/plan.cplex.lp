\ENCODING=ISO-8859-1
\Problem name: plan.lp

Maximize
 obj: 3 x + 2 y + 4 u + 5 b - 2 c + s + t - 3 n + w
Subject To
 cap:  x + y + u + s + t + w <= 20
 need: s + n >= 1
 gate: b = 1 -> x + y =< 3
 shut: c = 0 -> u - w  = 1
User Cuts
 cut: x + u <= 30
Lazy Constraints
 lazy: x + u <= 9
Bounds
 0 <= x <= 8
 0 <= y <= 7
 0 <= u <= 6
 0 <= b <= 1
 0 <= c <= 1
 2 <= s <= 5
 3 <= t <= 40
 2 <= n <= 9
 0 <= w <= 4
Binaries
 b  c 
Generals
 n 
Semi-Continuous
 s  t  n 
SOS
 one: S1 ::  x : 1  u : 2
 two: S2 ::  y : 1.5  w : 2.5  t : 4
End
