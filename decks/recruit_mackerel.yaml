# Parrish and MacCall (1978), Tables 15 and 17. Thousands of pounds.
program: recruit
title: Pacific mackerel, 1928-1968
units: thousands of pounds
data: mackerel_biomass.csv
model: [ricker, cushing, beverton-holt, clark-ricker, clark-cushing]
error: additive
transformed: true
periods: [1928-1945, 1946-1968]
spawners_per_recruit: 3.845
biomass_by_age: {1: age1, 2: age2, 3: age3, 4: age4, 5: age5plus}
maturity: {1: {maximum: 0.54, decline: 7.17e-6}, 2: 0.77, 3: 0.88, 4-5: 1}
