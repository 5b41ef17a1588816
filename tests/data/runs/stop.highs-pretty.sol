Columns
    Index Status        Lower        Upper       Primal         Dual  Type        Name
        0                   0            1            0               Integer     a
        1                   0            1            1               Integer     b
        2                   0            1            0               Integer     c
        3                   0            1            0               Integer     d
        4                   0            1            1               Integer     e
        5                   0            1            0               Integer     f
        6                   0            1            1               Integer     g
        7                   0            1            0               Integer     h
Rows
    Index Status        Lower        Upper       Primal         Dual  Name
        0                -inf          165          143               weight
        1                -inf           30           28               volume
        2                   1          inf            1               some

Model status: Solution limit reached

Objective value: 147
