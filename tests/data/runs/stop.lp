Maximize
 value: 23 a + 31 b + 29 c + 44 d + 53 e + 38 f + 63 g + 85 h
Subject To
 weight: 24 a + 30 b + 31 c + 45 d + 52 e + 40 f + 61 g + 83 h <= 165
 volume: 9 a + 7 b + 11 c + 3 d + 8 e + 5 f + 13 g + 2 h <= 30
 some: a + b + c + d >= 1
Binaries
 a b c d e f g h
End
