format: 1
program: stock
title: decks/mackerel_catch.csv
year: 1970
plus_group: true
averaged_years: 1967-1969
status_quo_f: 0.8589732536423059
recruits: 77115.5531616966
recent_spawners: [1361.7254470866328]
ages:
- {age: 1, number: 77115.5531616966, m: 0.5, weight: 0.337, maturity: 0.26, selectivity: 0.7079494181457849, catch_weight: 0.337}
- {age: 2, number: 1137.8098158591015, m: 0.5, weight: 0.598, maturity: 0.77, selectivity: 0.7646255308693041, catch_weight: 0.598}
- {age: 3, number: 202.4879263361521, m: 0.5, weight: 0.8000000000000002, maturity: 0.88, selectivity: 1.0711938665802694,
  catch_weight: 0.8000000000000002}
- {age: 4, number: 31.881077763564374, m: 0.5, weight: 1.041, maturity: 1.0, selectivity: 1.1641806025504264, catch_weight: 1.041}
- {age: 5, number: 77.11774215781112, m: 0.5, weight: 1.241, maturity: 1.0, selectivity: 1.1641806025504264, catch_weight: 1.241}
