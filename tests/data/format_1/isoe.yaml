format: 1
program: isoe
punch: true
runs:
- title:
  - WEIGHTS AT AGE IN PLACE OF A GROWTH EQUATION (IBERT=0)
  - MADE-UP STOCK; IMPLIED DECIMAL POINTS
  last_age: 18
  first_age: 2
  last_age_at_recruitment: 6
  first_natural_mortality: 0.2
  natural_mortality_step: 0.05
  natural_mortality_count: 2
  exploitation_rate_step: 0.05
  exploitation_rate_count: 12
  weights: {2: 0.35, 3: 0.71, 4: 1.18, 5: 1.7, 6: 2.24, 7: 2.77, 8: 3.27, 9: 3.72, 10: 4.12, 11: 4.47, 12: 4.77,
    13: 5.03, 14: 5.24, 15: 5.42}
  proportion_spawning: {2: 0.05, 3: 0.25, 4: 0.6, 5: 0.9, 6: 1}
