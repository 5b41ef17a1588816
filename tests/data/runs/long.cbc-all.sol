Optimal - objective value -26.44444444
      0 capacity_of_the_harbour_in_week_number_12                                                               20              -1.7777778
      1 need_12chars                                                                                     16.444444                       0
      2 b                                                                                                        2              0.33333333
      0 shipment_from_rotterdam_to_hamburg(12,7)                                                         7.3333333          -2.7755576e-16
      1 exactly_12ch                                                                                             0               9.4444444
      2 thirteen_char                                                                                   -1.7777778                       0
      3 wwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwww              -2              0.77777778
      4 unused_free                                                                                              0                       0
