# Anderson and Overholtz's (1978) catches, tuned by ADAPT to their own surveys. Millions of fish.
program: vpa
title: Northwest Atlantic mackerel, 1962-1977, by ADAPT
units: thousands of tonnes
catch: atlantic_catch.csv
ages: 1-11
m: 0.3
weights: [0.095, 0.175, 0.266, 0.350, 0.432, 0.506, 0.564, 0.615, 0.659, 0.693, 0.693]
maturity: {1: 0, 2: 0.5, 3-11: 1}
mean_f_ages: 3-11
weighted_mean_f: true
oldest_f_ages: 3-9
method: adapt
adapt: {objective: likelihood, flat_from: 3}  # as in the paper, one F from age 3 up
# The timing of the spring survey is assumed. The autumn's fish of age 0 stand for age 1 on the next 1 January.
surveys:
- atlantic_surveys.csv
- {file: atlantic_by_year.csv, column: spring_survey, name: spring biomass, measures: biomass, timing: 0.25}
