Columns
    Index Status        Lower        Upper       Primal         Dual  Name
        0     BS            0          inf      3.28571            0  x
        1     BS            0          inf     0.428571            0  y
Rows
    Index Status        Lower        Upper       Primal         Dual  Name
        0     UB         -inf            2            2     0.142857  cap
        1     LB            7          inf            7    -0.571429  need

Model status: Unbounded

Objective value: -3.7142857142857
