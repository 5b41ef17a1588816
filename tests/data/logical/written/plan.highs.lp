\ File written by HiGHS .lp file handler
max
 obj: +3 x +2 y +4 u +5 b -2 c +1 s +1 t -3 n +1 w  +7
st
 cap: +1 x +1 y +1 u +1 s +1 t +1 w <= +20
 need: +1 s +1 n >= +1
 lazy: +1 x +1 u <= +9
 cut: +1 x +1 u <= +30
bounds
 x <= 8
 y <= 7
 u <= 6
 b <= 1
 c <= 1
 2 <= s <= 5
 3 <= t <= 40
 2 <= n <= 9
 w <= 4
bin
 b
 c
gen
 n
semi
 s
 t
 n
end
