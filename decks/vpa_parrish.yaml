# Parrish and MacCall (1978), Tables 8, 9 and 11 to 14. Thousands of fish.
program: vpa
title: Pacific mackerel, 1929-1969
units: thousands of pounds
catch: mackerel_catch.csv
ages: 0-5
method: murphy
m: 0.5
terminal_f: [0.25, 0.5, 0.75, 1, 1, 1]
# Calibrated: the printed chain breaks in these two seasons, so their printed F is imposed.
pinned_f: {1934: 0.366, 1938: 0.715}
# Calibrated: recovered from Table 14 for 1929-38. Its later weights were never printed. Age 0 is not counted.
weights: [0, 0.3370, 0.5982, 0.8003, 1.0409, 1.2405]
maturity: {0: 0, 1: {maximum: 0.54, decline: 7.17e-6}, 2: 0.77, 3: 0.88, 4-5: 1}
recruit_age: 1
mean_f_ages: 4-5
fleets:
  scoop: {file: mackerel_by_year.csv, column: scoop_share}
rest_of_fleet: purse_seine
sensitivity: [0.5, 1, 1.5]
mortality_checks:
  mean_lengths:
  - {year: 1929, cutoff: 337.5, mean_length: 365.05, asymptotic_length: 404.6, k: 0.221}
  - {year: 1930, cutoff: 350.0, mean_length: 368.70, asymptotic_length: 404.6, k: 0.221}
  effort:
    index: {file: mackerel_by_year.csv, column: night_light_index}
    catch: {file: mackerel_by_year.csv, column: catch_in_survey_years}
  convergence_at: [0, 0.1, 0.2, 0.3, 0.5, 1, 1.5, 2]
