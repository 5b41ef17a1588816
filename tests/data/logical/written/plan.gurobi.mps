NAME obj
OBJSENSE MAX
ROWS
 N  OBJ
 L  cap     
 G  need    
 L  gate    
 E  shut    
LAZYCONS
 L  lazy    
USERCUTS
 L  cut     
COLUMNS
    x         OBJ       3
    x         cap       1
    x         lazy      1
    x         cut       1
    x         gate      1
    y         OBJ       2
    y         cap       1
    y         gate      1
    u         OBJ       4
    u         cap       1
    u         lazy      1
    u         cut       1
    u         shut      1
    MARKER    'MARKER'                 'INTORG'
    b         OBJ       5
    c         OBJ       -2
    MARKER    'MARKER'                 'INTEND'
    s         OBJ       1
    s         cap       1
    s         need      1
    t         OBJ       1
    t         cap       1
    MARKER    'MARKER'                 'INTORG'
    n         OBJ       -3
    n         need      1
    MARKER    'MARKER'                 'INTEND'
    w         OBJ       1
    w         cap       1
    w         shut      -1
RHS
    RHS1      cap       20
    RHS1      need      1
    RHS1      lazy      9
    RHS1      cut       30
    RHS1      gate      3
    RHS1      shut      1
BOUNDS
* Note: variable lower bounds are 0 unless specified otherwise
 UP BND1      x         8
 UP BND1      y         7
 UP BND1      u         6
 BV BND1      b       
 BV BND1      c       
 LO BND1      s         2
 SC BND1      s         5
 LO BND1      t         3
 SC BND1      t         40
 LO BND1      n         2
 SC BND1      n         9
 UP BND1      w         4
SOS
 S1 s0
    x            1
    u            2
 S2 s1
    y            1.5
    w            2.5
    t            4
INDICATORS
 IF gate      b         1
 IF shut      c         0
ENDATA
