* Problem:    cost
* Class:      MIP
* Rows:       3
* Columns:    5 (2 integer, 1 binary)
* Non-zeros:  10
* Format:     Fixed MPS
*
NAME          cost
ROWS
 N  cost
 L  cap
 E  band
COLUMNS
    a[1]      cost                -3   cap                  1
    M0000001  'MARKER'                 'INTORG'
    n         cost                -2   cap                  1
    b         cost                -5   cap                  1
    M0000002  'MARKER'                 'INTEND'
    f         cost                 1   band                 1
    g         cost                 2   band                -1
RHS
    RHS1      cap              10.25   band                -3
RANGES
    RNG1      band                 9
BOUNDS
 UP BND1      a[1]               2.5
 PL BND1      n       
 UP BND1      b                    1
 FR BND1      f       
 LO BND1      g                   -4
 UP BND1      g                   -1
ENDATA
