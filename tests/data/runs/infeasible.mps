NAME          infeasible
ROWS
 N  obj
 L  cap
 G  need
COLUMNS
    x         obj       1
    x         cap       1
    x         need      2
    y         obj       1
    y         cap       3
    y         need      1
RHS
    RHS1      cap       2
    RHS1      need      7
BOUNDS
 UP BND1      x         10
ENDATA
