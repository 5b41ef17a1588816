c Problem:    
c Rows:       3
c Columns:    8
c Non-zeros:  20
c Status:     INTEGER UNDEFINED
c Objective:  value = 0 (MAXimum)
c
s mip 3 8 u 0
i 1 0
i 2 0
i 3 0
j 1 0
j 2 0
j 3 0
j 4 0
j 5 0
j 6 0
j 7 0
j 8 0
e o f
