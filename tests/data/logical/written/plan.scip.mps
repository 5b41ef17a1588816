* SCIP STATISTICS
*   Problem name     : plan.lp
*   Variables        : 12 (2 binary, 1 integer, 0 implicit integer, 9 continuous)
*   Constraints      : 15
NAME          plan.lp
OBJSENSE
  MAX
ROWS
 N  Obj 
 L  cap 
 G  need 
 L  indlin_gate 
 L  indlin_shut 
 L  indlin_shut_eqneg 
 L  lazy 
 L  cut 
COLUMNS
    INTSTART             'MARKER'                                       'INTORG'                                      
    b                    Obj                                         5 
    c                    Obj                                        -2 
    n                    Obj                                        -3  need                                        1 
    INTEND               'MARKER'                                       'INTEND'                                      
    x                    lazy                                        1  indlin_gate                                 1 
    x                    cut                                         1  Obj                                         3 
    x                    cap                                         1 
    y                    indlin_gate                                 1  Obj                                         2 
    y                    cap                                         1 
    u                    Obj                                         4  cut                                         1 
    u                    cap                                         1  lazy                                        1 
    u                    indlin_shut_eqneg                          -1  indlin_shut                                 1 
    s                    need                                        1  cap                                         1 
    s                    Obj                                         1 
    t                    Obj                                         1  cap                                         1 
    w                    cap                                         1  indlin_shut_eqneg                           1 
    w                    Obj                                         1  indlin_shut                                -1 
RHS
    RHS                  cap                                        20  need                                        1 
    RHS                  indlin_gate                                 3  indlin_shut                                 1 
    RHS                  indlin_shut_eqneg                          -1  lazy                                        9 
    RHS                  cut                                        30 
BOUNDS
 BV Bound                c                                             
 BV Bound                b                                             
 UP Bound                n                                           9 
 UP Bound                s                                           5 
 UP Bound                t                                          40 
 UP Bound                y                                           7 
 UP Bound                w                                           4 
 UP Bound                x                                           8 
 UP Bound                u                                           6 
SOS
 S1 one 
    x                                           1
    u                                           2
 S2 two 
    y                                         1.5
    w                                         2.5
    t                                           4
INDICATORS
 IF indlin_gate          b                                           1 
 IF indlin_shut          c                                           0 
 IF indlin_shut_eqneg    c                                           0 
ENDATA