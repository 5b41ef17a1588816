c Problem:    infeasible
c Rows:       2
c Columns:    2
c Non-zeros:  4
c Status:     UNDEFINED
c Objective:  obj = 0 (MINimum)
c
s bas 2 2 u u 0
i 1 b 0 0
i 2 b 0 0
j 1 l 0 0
j 2 l 0 0
e o f
