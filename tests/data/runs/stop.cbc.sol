Stopped on iterations (no integer solution - continuous used) - objective value 169.78313253
      0 a                      0              -1.5783133
      1 b                      1              0.27710843
      2 c                      0               -2.746988
      3 d                      0              -2.0843373
      4 e                      0             -0.25301205
      5 f                      0              -2.9638554
      6 g                      1              0.53012048
      7 h             0.89156627                      -0
