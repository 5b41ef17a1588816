solution status: solution limit reached
objective value:                                  129
d                                                   1 	(obj:44)
h                                                   1 	(obj:85)
