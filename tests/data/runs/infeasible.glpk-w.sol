c Problem:    infeasible
c Rows:       2
c Columns:    2
c Non-zeros:  4
c Status:     INFEASIBLE (FINAL)
c Objective:  obj = 2 (MINimum)
c
s bas 2 2 n i 2
i 1 u 2 1
i 2 b 4 0
j 1 b 2 0
j 2 l 0 -2
e o f
