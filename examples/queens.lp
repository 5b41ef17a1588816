\ Seven queens on a 7 by 7 board, none of which attacks another. qRC is row R, column C.
Maximize
 queens: q11 + q12 + q13 + q14 + q15 + q16 + q17
   + q21 + q22 + q23 + q24 + q25 + q26 + q27
   + q31 + q32 + q33 + q34 + q35 + q36 + q37
   + q41 + q42 + q43 + q44 + q45 + q46 + q47
   + q51 + q52 + q53 + q54 + q55 + q56 + q57
   + q61 + q62 + q63 + q64 + q65 + q66 + q67
   + q71 + q72 + q73 + q74 + q75 + q76 + q77
Subject To
 row1: q11 + q12 + q13 + q14 + q15 + q16 + q17 <= 1
 row2: q21 + q22 + q23 + q24 + q25 + q26 + q27 <= 1
 row3: q31 + q32 + q33 + q34 + q35 + q36 + q37 <= 1
 row4: q41 + q42 + q43 + q44 + q45 + q46 + q47 <= 1
 row5: q51 + q52 + q53 + q54 + q55 + q56 + q57 <= 1
 row6: q61 + q62 + q63 + q64 + q65 + q66 + q67 <= 1
 row7: q71 + q72 + q73 + q74 + q75 + q76 + q77 <= 1
 column1: q11 + q21 + q31 + q41 + q51 + q61 + q71 <= 1
 column2: q12 + q22 + q32 + q42 + q52 + q62 + q72 <= 1
 column3: q13 + q23 + q33 + q43 + q53 + q63 + q73 <= 1
 column4: q14 + q24 + q34 + q44 + q54 + q64 + q74 <= 1
 column5: q15 + q25 + q35 + q45 + q55 + q65 + q75 <= 1
 column6: q16 + q26 + q36 + q46 + q56 + q66 + q76 <= 1
 column7: q17 + q27 + q37 + q47 + q57 + q67 + q77 <= 1
 rising1: q12 + q21 <= 1
 rising2: q13 + q22 + q31 <= 1
 rising3: q14 + q23 + q32 + q41 <= 1
 rising4: q15 + q24 + q33 + q42 + q51 <= 1
 rising5: q16 + q25 + q34 + q43 + q52 + q61 <= 1
 rising6: q17 + q26 + q35 + q44 + q53 + q62 + q71 <= 1
 rising7: q27 + q36 + q45 + q54 + q63 + q72 <= 1
 rising8: q37 + q46 + q55 + q64 + q73 <= 1
 rising9: q47 + q56 + q65 + q74 <= 1
 rising10: q57 + q66 + q75 <= 1
 rising11: q67 + q76 <= 1
 falling1: q16 + q27 <= 1
 falling2: q15 + q26 + q37 <= 1
 falling3: q14 + q25 + q36 + q47 <= 1
 falling4: q13 + q24 + q35 + q46 + q57 <= 1
 falling5: q12 + q23 + q34 + q45 + q56 + q67 <= 1
 falling6: q11 + q22 + q33 + q44 + q55 + q66 + q77 <= 1
 falling7: q21 + q32 + q43 + q54 + q65 + q76 <= 1
 falling8: q31 + q42 + q53 + q64 + q75 <= 1
 falling9: q41 + q52 + q63 + q74 <= 1
 falling10: q51 + q62 + q73 <= 1
 falling11: q61 + q72 <= 1
Binary
 q11 q12 q13 q14 q15 q16 q17
 q21 q22 q23 q24 q25 q26 q27
 q31 q32 q33 q34 q35 q36 q37
 q41 q42 q43 q44 q45 q46 q47
 q51 q52 q53 q54 q55 q56 q57
 q61 q62 q63 q64 q65 q66 q67
 q71 q72 q73 q74 q75 q76 q77
End
