# Pacific mackerel at the bulletin's M of 0.5. Lengths are in millimetres, and weights in grams.
# t0 is the -3.0222 of the bulletin's Table 7 moved half a year, so that ages count from the May birthday.
# That equation was fitted to fish of age 1 that were caught between their first and second birthdays.
program: isoe
runs:
- title: PACIFIC MACKEREL
  last_age: 11
  last_age_at_recruitment: 5
  first_natural_mortality: 0.5
  exploitation_rate_step: 0.06
  exploitation_rate_count: 10
  growth: {asymptotic_length: 436.12, k: 0.24444, t0: -2.5222, weight_coefficient: 1.366e-6, weight_exponent: 3.39358}
  proportion_spawning: {1: 0.26, 2: 0.77, 3: 0.88, 4: 1}
