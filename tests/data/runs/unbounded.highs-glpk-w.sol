c Problem:    unbounded
c Rows:       3
c Columns:    2
c Non-zeros:  6
c Status:     UNBOUNDED
c Objective:  obj = -3.714285714 (MINimum)
c
s bas 3 2 f i -3.7142857142857
i 1 b -3.714285714286 0
i 2 u 2 0.1428571428571
i 3 l 7 -0.5714285714286
j 1 b 3.2857142857143 0
j 2 b 0.4285714285714 0
e o f
