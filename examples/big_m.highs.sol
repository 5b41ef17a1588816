Model status
Optimal

# Primal solution values
Feasible
Objective 15.0000007
# Columns 3
open 1e-09
made 5
bought 0
# Rows 2
need 5
gate 0

# Dual solution values
None

# Basis
HiGHS_basis_file v2
None
