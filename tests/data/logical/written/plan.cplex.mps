* ENCODING=ISO-8859-1
NAME          plan.lp
ROWS
 N  obj     
 L  cap     
 G  need    
 L  gate    
 E  shut    
USERCUTS
 L  cut     
LAZYCONS
 L  lazy    
COLUMNS
    x         obj                            -3
    x         cap                             1
    x         gate                            1
    x         cut                             1
    x         lazy                            1
    y         obj                            -2
    y         cap                             1
    y         gate                            1
    u         obj                            -4
    u         cap                             1
    u         shut                            1
    u         cut                             1
    u         lazy                            1
    MARK0000  'MARKER'                 'INTORG'
    b         obj                            -5
    c         obj                             2
    MARK0001  'MARKER'                 'INTEND'
    s         obj                            -1
    s         cap                             1
    s         need                            1
    t         obj                            -1
    t         cap                             1
    MARK0002  'MARKER'                 'INTORG'
    n         obj                             3
    n         need                            1
    MARK0003  'MARKER'                 'INTEND'
    w         obj                            -1
    w         cap                             1
    w         shut                           -1
RHS
    rhs       cap                            20
    rhs       need                            1
    rhs       gate                            3
    rhs       shut                            1
    rhs       cut                            30
    rhs       lazy                            9
BOUNDS
 UP bnd       x                               8
 UP bnd       y                               7
 UP bnd       u                               6
 BV bnd       b       
 BV bnd       c       
 SC bnd       s                               5
 LO bnd       s                               2
 SC bnd       t                              40
 LO bnd       t                               3
 SC bnd       n                               9
 LO bnd       n                               2
 UP bnd       w                               4
SOS
 S1 one
    x                               1
    u                               2
 S2 two
    y                             1.5
    w                             2.5
    t                               4
INDICATORS
 IF gate      b                               1
 IF shut      c                               0
ENDATA
