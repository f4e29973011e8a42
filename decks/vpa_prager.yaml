# Prager and MacCall (1988), Tables 3 and 7. Thousands of fish.
program: vpa
title: Pacific mackerel, revised, 1929-1965
units: thousands of pounds
catch: mackerel_catch_adjusted.csv
method: maccall
oldest_f: linked
m: 0.5
# Calibrated: monthly catches were not printed, so k was recovered from Tables 2 and 3.
k: {file: mackerel_by_year.csv, column: calibrated_k}
# The printed last row; the later years behind it were not published.
terminal_numbers: [6644, 4762, 4503, 10358, 19199]
weights: mackerel_weights.csv
fecundity: [0.062, 0.514, 1, 1, 1]
mean_f_ages: 4-5
# The only error that the paper states.
cv: {fecundity: 0.05}
