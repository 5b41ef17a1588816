c Problem:    unbounded
c Rows:       2
c Columns:    2
c Non-zeros:  4
c Status:     UNBOUNDED
c Objective:  obj = -3.714285714 (MINimum)
c
s bas 2 2 f n -3.71428571428571
i 1 u 2 0.142857142857143
i 2 l 7 -0.571428571428571
j 1 b 3.28571428571429 0
j 2 b 0.428571428571429 0
e o f
