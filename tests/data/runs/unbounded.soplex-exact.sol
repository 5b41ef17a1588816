
Primal ray (name, value):
x	                       3/4
y	                       1/4
All other entries are zero.

Primal solution (name, value):
y	7
All other variables are zero. Solution has 1 nonzero entries.
