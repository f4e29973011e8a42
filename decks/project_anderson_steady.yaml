# Anderson and Overholtz (1978): the catches in 1979 that leave the spawning stock as it was in 1978, or in 1979.
program: project
title: Northwest Atlantic mackerel
stock: atlantic_at_age.csv
plus_group: false  # the survivors of 11+ are dropped each year
first_year: 1978
recruits: 700
plan:
- catch: 29.4
- catch: [88, 55]
