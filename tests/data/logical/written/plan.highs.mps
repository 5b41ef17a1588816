NAME        h
OBJSENSE
  MAX
ROWS
 N  obj     
 L  cap     
 G  need    
 L  lazy    
 L  cut     
COLUMNS
    x         obj       3
    x         cap       1
    x         lazy      1
    x         cut       1
    y         obj       2
    y         cap       1
    u         obj       4
    u         cap       1
    u         lazy      1
    u         cut       1
    MARK0000  'MARKER'                 'INTORG'
    b         obj       5
    c         obj       -2
    MARK0001  'MARKER'                 'INTEND'
    s         obj       1
    s         cap       1
    s         need      1
    t         obj       1
    t         cap       1
    n         obj       -3
    n         need      1
    w         obj       1
    w         cap       1
RHS
    RHS_V     obj       -7
    RHS_V     cap       20
    RHS_V     need      1
    RHS_V     lazy      9
    RHS_V     cut       30
BOUNDS
 UP BOUND     x         8
 UP BOUND     y         7
 UP BOUND     u         6
 BV BOUND     b       
 BV BOUND     c       
 LO BOUND     s         2
 SC BOUND     s         5
 LO BOUND     t         3
 SC BOUND     t         40
 LO BOUND     n         2
 SI BOUND     n         9
 UP BOUND     w         4
ENDATA
