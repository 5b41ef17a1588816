\ Row r(0)_lo was 'r[0]_lo'
\ Row r(0)_up was 'r[0]_up'
\ Row r(1)_lo was 'r[1]_lo'
\ Row r(1)_up was 'r[1]_up'
\ Column a_b was 'a b'
\ Column a_b_2 was 'a-b'
\ Column a_b_3 was 'a+b'
\ Column x(0) was 'x[0]'
Minimize
 3 a_b + a_b_2 - a_b_3 + x(0)
Subject To
 r(0)_lo: a_b + 2 a_b_2 >= 3
 r(0)_up: a_b + 2 a_b_2 <= 8
 r(1)_lo: 2 a_b_3 + x(0) >= 1
 r(1)_up: 2 a_b_3 + x(0) <= 7
Bounds
 0 <= a_b <= 9
 0 <= a_b_2 <= 9
 0 <= a_b_3 <= 9
 0 <= x(0) <= 9
Generals
 a_b a_b_2 a_b_3 x(0)
End
