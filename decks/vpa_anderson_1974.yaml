# Anderson and Overholtz (1978): the year class of 1974, worked back from a survey's estimate at age 2.
program: vpa
title: Northwest Atlantic mackerel, the year class of 1974
catch: atlantic_catch.csv
years: 1975-1976
ages: 1-11
method: pope
m: 0.3
terminal_f: 0.36  # it has no bearing on this year class
terminal_numbers: {2: 1460}
weights: [0.095, 0.175, 0.266, 0.350, 0.432, 0.506, 0.564, 0.615, 0.659, 0.693, 0.693]
maturity: {1: 0, 2: 0.5, 3-11: 1}
