\ SCIP STATISTICS
\   Problem name     : plan.lp
\   Variables        : 12 (2 binary, 1 integer, 0 implicit integer, 9 continuous)
\   Constraints      : 15
Maximize
 Obj: -2 c +5 b -3 n +1 s +1 t +2 y +1 w +3 x +4 u
Subject to
 cap: +1 x +1 y +1 u +1 s +1 t +1 w <= +20
 need: +1 n +1 s >= +1
 gate: b = 1 ->  +1 x +1 y <= +3
 shut: c = 0 ->  +1 u -1 w <= +1
 shut_eqneg: c = 0 ->  -1 u +1 w <= -1
 lazy: +1 x +1 u <= +9
 cut: +1 x +1 u <= +30
\   [bounddisjunction] <semicont_s>: bounddisjunction(<s> <= 0, <s> >= 2);
\   [bounddisjunction] <semicont_t>: bounddisjunction(<t> <= 0, <t> >= 3);
\   [bounddisjunction] <semicont_n>: bounddisjunction(<n> <= 0, <n> >= 2);
Bounds
 0 <= c <= 1
 0 <= b <= 1
 0 <= n <= 9
 0 <= s <= 5
 0 <= t <= 40
 0 <= y <= 7
 0 <= w <= 4
 0 <= x <= 8
 0 <= u <= 6
Binaries
 c b
Generals
 n
SOS
 one: S1:: x:1 u:2
 two: S2:: y:1.5 w:2.5 t:4
End
