format: 1
program: isoe
punch: false
runs:
- title:
  - BOCACCIO ROCKFISH DATA FROM PHILLIPS(1964) DFG FISH BULL. 126
  - APRIL 14, 1976 RH PARRISH
  last_age: 30
  first_age: 1
  last_age_at_recruitment: 10
  first_natural_mortality: 0.2
  natural_mortality_step: 0.05
  natural_mortality_count: 3
  exploitation_rate_step: 0.02
  exploitation_rate_count: 20
  growth:
    asymptotic_length: 812.97
    k: 0.14784
    t0: -0.6439
    weight_coefficient: 1.286e-08
    weight_exponent: 3.0941
  proportion_spawning: {1: 0, 2: 0, 3: 0.1, 4: 0.5, 5: 0.8, 6: 1}
- title:
  - CHILEPEPPER ROCKFISH DATA FROM PHILLIPS(1964) DFG FISH BULL. 126
  - APRIL 14, 1976 RH PARRISH
  last_age: 16
  first_age: 1
  last_age_at_recruitment: 10
  first_natural_mortality: 0.3
  natural_mortality_step: 0.05
  natural_mortality_count: 3
  exploitation_rate_step: 0.02
  exploitation_rate_count: 20
  growth:
    asymptotic_length: 552.67
    k: 0.18204
    t0: -0.2283
    weight_coefficient: 6.26e-09
    weight_exponent: 3.2438
  proportion_spawning: {1: 0, 2: 0.05, 3: 0.3, 4: 0.5, 5: 0.8, 6: 1}
