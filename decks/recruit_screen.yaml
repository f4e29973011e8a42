# Parrish and MacCall (1978), Table 18, and a stepwise choice among its terms.
program: recruit
title: Pacific mackerel, screen of transport indices
units: thousands of pounds
data: mackerel_biomass.csv
years: 1946-1968
error: additive
environment: mackerel_transport.csv
stepwise: true
max_terms: 2
term:
- upwelling:may-jul
- upwelling:may-jul:prorated
- upwelling:apr-jun
- upwelling:apr-jun:prorated
- divergence:may-jul
- divergence:may-jul:prorated
- divergence:apr-jun
- divergence:apr-jun:prorated
biomass_by_age: {1: age1, 2: age2, 3: age3, 4: age4, 5: age5plus}
maturity: {1: {maximum: 0.54, decline: 7.17e-6}, 2: 0.77, 3: 0.88, 4-5: 1}
