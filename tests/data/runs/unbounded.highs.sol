Model status
Unbounded

# Primal solution values
Feasible
Objective -3.7142857142857
# Columns 2
x 3.2857142857143
y 0.4285714285714
# Rows 2
cap 2
need 7

# Dual solution values
Infeasible
# Columns 2
x 0
y 0
# Rows 2
cap 0.1428571428571
need -0.5714285714286

# Basis
HiGHS_basis_file v2
Valid
# Columns 2
x 1
y 1
# Rows 2
cap 2
need 0
