Minimize
 obj: 700 open + 3 flow + 400 buy + 2 lot - a - b
Subject To
 need: flow + buy >= 5
 some: lot >= 1
 room: a + 2 b <= 3
 time: 2 a + b <= 3
 gate: open = 0 -> flow <= 0
Bounds
 lot >= 4
Binaries
 open
Semi-Continuous
 lot
SOS
 one: S1:: a:1 b:2
End
