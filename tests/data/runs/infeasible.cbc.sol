Infeasible - objective value 3.50000000
      0 x                    3.5                       0
      1 y                      0                     0.5
