Columns
    Index Status        Lower        Upper       Primal         Dual  Name
        0     BS            0           10      7.33333            0  shipment_from_rotterdam_to_hamburg(12,7)
        1     LB            0          inf            0      9.44444  exactly_12ch
        2     BS         -inf          inf     -1.77778            0  thirteen_char
        3     LB           -2            5           -2     0.777778  wwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwww
        4     FR         -inf          inf            0            0  unused_free
Rows
    Index Status        Lower        Upper       Primal         Dual  Name
        0     UB         -inf           20           20     -1.77778  capacity_of_the_harbour_in_week_number_12
        1     BS            3          inf      16.4444           -0  need_12chars
        2     FX            2            2            2     0.333333  b

Model status: Optimal

Objective value: -26.4444444444444
