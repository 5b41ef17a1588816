Columns
    Index Status        Lower        Upper       Primal         Dual  Name
        0                   0           10                            x
        1                   0          inf                            y
Rows
    Index Status        Lower        Upper       Primal         Dual  Name
        0                -inf            2                            cap
        1                   7          inf                            need

Model status: Infeasible

Objective value: 0
