# Anderson and Overholtz (1978), Tables 3 and 8 to 11. Millions of fish.
program: vpa
title: Northwest Atlantic mackerel, 1962-1977
units: thousands of tonnes
catch: atlantic_catch.csv
ages: 1-11
method: pope
m: 0.3
terminal_f: 0.36
year_classes: {1974: 2300, 1975: 800, 1976: 700}  # the authors' judgement from the surveys below
next_recruits: 700
oldest_f_ages: 3-11
mean_f_ages: 3-11
weighted_mean_f: true
plus_group: false      # 11+ acts as a plain age 11,
pool_survivors: true   # except among the survivors of the last year
keep_survivors: false  # a cohort ends at its last catch
# Age 0 counts in the weight of the catch, at the weight of age 1.
weights: [0.095, 0.095, 0.175, 0.266, 0.350, 0.432, 0.506, 0.564, 0.615, 0.659, 0.693, 0.693]
maturity: {1: 0, 2: 0.5, 3-11: 1}
landings: {file: atlantic_by_year.csv, column: landings}
sum_of_products: biomass
scale_forecast: false # the paper projects from the weights as they were measured
product_decimals: 1
# The paper regresses on its own rounded F and numbers. Leave out mean_f and sizes to use the analysis's.
exploitation_survey:
  index: {file: atlantic_by_year.csv, column: spring_survey}
  catch: {file: atlantic_by_year.csv, column: catch_tonnes}
  mean_f: {file: atlantic_by_year.csv, column: printed_mean_f}
  omit: 1969
  fit_years: 1968-1975
  decimals: 3
  sets_terminal_f: false  # the authors rounded its 0.357 to 0.36
year_class_surveys:
  autumn_age0:
    index: {file: atlantic_year_classes.csv, column: autumn_age0}
    sizes: {file: atlantic_year_classes.csv, column: cohort_age1}
    omit: 1969
  spring_age1:
    index: {file: atlantic_year_classes.csv, column: spring_age1}
    sizes: {file: atlantic_year_classes.csv, column: cohort_age1}
    omit: 1968
  spring_age2:
    age: 2
    index: {file: atlantic_year_classes.csv, column: spring_age2}
    sizes: {file: atlantic_year_classes.csv, column: cohort_age2}
    omit: 1967
