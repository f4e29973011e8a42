# t0 is the -3.0222 of the bulletin's Table 7 moved half a year, so that ages count from the May birthday.
# That equation was fitted to fish of age 1 that were caught between their first and second birthdays.
format: 1
program: isoe
punch: true
runs:
- title:
  - PACIFIC MACKEREL, GROWTH FROM KNAGGS AND PARRISH (1973)
  - T0 MOVED HALF A YEAR SO THAT AGES ARE COUNTED FROM THE MAY BIRTHDAY
  last_age: 11
  first_age: 1
  last_age_at_recruitment: 6
  first_natural_mortality: 0.4
  natural_mortality_step: 0.1
  natural_mortality_count: 3
  exploitation_rate_step: 0.03
  exploitation_rate_count: 20
  growth:
    asymptotic_length: 436.12
    k: 0.24444
    t0: -2.5222
    weight_coefficient: 1.366e-06
    weight_exponent: 3.39358
  proportion_spawning: {1: 0.26, 2: 0.77, 3: 0.88, 4: 1}
