# Prager and MacCall (1988), Tables 4 and 5: weights from abundance, which there is the bulletin's older estimate.
program: vpa
title: Pacific mackerel, density-dependent weights
units: thousands of pounds
catch: mackerel_catch.csv
ages: 1-5
method: murphy
m: 0.5
terminal_f: [0.5, 0.75, 1, 1, 1]
pinned_f: {1934: 0.366, 1938: 0.715}  # calibrated, as in vpa_parrish.yaml
weights: mackerel_weights.csv
fecundity: [0.062, 0.514, 1, 1, 1]
# The printed coefficients of N are for millions of fish; these are for thousands.
weight_equations:
  1: {intercept: 0.469, n1: -0.000208e-3, n2: -0.000252e-3}
  2: {intercept: 0.166, w1: 0.651, previous_w1: 0.585, n1: 0.000243e-3, n4: -0.00087e-3}
  3: {intercept: -0.313, w2: 1.055, previous_w2: 0.829}
  4: {intercept: 0.435, previous_w3: 0.780}
  5: {intercept: 0.0122, w4: 0.613, previous_w4: 0.544}
