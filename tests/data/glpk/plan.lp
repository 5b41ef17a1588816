\* Problem: plan *\

Maximize
 gain: + 3 a(1) + 2 n + 5 b - f - 2 g
\* constant term = 7 *\

Subject To
 cap: + a(1) + n + b <= 10.25
 band: + f - g - ~r_3 = -3

Bounds
 0 <= ~r_3 <= 9
 0 <= a(1) <= 2.5
 0 <= b <= 1
 f free
 -4 <= g <= -1

Generals
 n
 b

End
