# Anderson and Overholtz (1978), Tables 13 and 14. Millions of fish; thousands of tonnes.
program: project
title: Northwest Atlantic mackerel
units: thousands of tonnes
stock: atlantic_at_age.csv
plus_group: false  # the survivors of 11+ are dropped each year
first_year: 1978
recruits: 700
plan:
- catch: [29.4, 33.0, 40.5, 58.0, 61.9, 65.5, 108.0, 115.5]
- f: [0.05, 0.10, 0.15, 0.20, 0.25, 0.30, 0.35, 0.40, 0.45, 0.50]
