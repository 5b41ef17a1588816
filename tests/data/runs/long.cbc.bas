NAME          long       VALUES
 XU shipment_from_rotterdam_to_hamburg(12,7)       capacity_of_the_harbour_in_week_number_12     7.3333333333
 XL thirteen_char       b      -1.77777778
 BS unused_free      _dummy_     0.0         
ENDATA
