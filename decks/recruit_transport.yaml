# Parrish and MacCall (1978), the transport models of Table 19.
program: recruit
title: Pacific mackerel with transport indices, 1946-1968
units: thousands of pounds
data: mackerel_biomass.csv
years: 1946-1968
model: [ricker, cushing]
error: additive
environment: mackerel_transport.csv
term:
- {name: upwelling, series: upwelling, months: apr-jun, prorated: true}
- {name: divergence, series: divergence, months: apr-jun, prorated: true}
biomass_by_age: {1: age1, 2: age2, 3: age3, 4: age4, 5: age5plus}
maturity: {1: {maximum: 0.54, decline: 7.17e-6}, 2: 0.77, 3: 0.88, 4-5: 1}
