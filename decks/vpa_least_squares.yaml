# The bulletin's other cohort method, whose results it does not print, with the growth of its Table 7.
program: vpa
title: Pacific mackerel, least squares
units: kilograms
catch: mackerel_catch.csv
years: 1939-1969
ages: 1-6
method: least-squares
plus_group: false
fully_recruited_age: 4
mean_f_ages: 4-6
m: 0.5
terminal_f: [0.5, 0.75, 1, 1, 1, 1]
# t0 is the printed -3.0222 moved half a year, so that ages count from the May birthday.
growth: {asymptotic_length: 436.12, k: 0.24444, t0: -2.5222, weight_coefficient: 1.366e-6, weight_exponent: 3.39358}
maturity: [0.26, 0.77, 0.88, 1, 1, 1]
