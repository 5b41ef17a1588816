Model status
Solution limit reached

# Primal solution values
Feasible
Objective 147
# Columns 8
a 0
b 1
c 0
d 0
e 1
f 0
g 1
h 0
# Rows 3
weight 143
volume 28
some 1

# Dual solution values
None

# Basis
HiGHS_basis_file v2
None
