format: 1
program: quotae
recruitment: ricker-nonlinear
ages:
- {age: 1, biomass: 203532, proportion_spawning: 0, annual_growth: 1.649, growth_to_capture: 1.316}
- {age: 2, biomass: 214703, proportion_spawning: 0.77, annual_growth: 1.508, growth_to_capture: 1.207}
- {age: 3, biomass: 72230, proportion_spawning: 0.88, annual_growth: 1.282, growth_to_capture: 1.143}
- {age: 4, biomass: 53521, proportion_spawning: 1, annual_growth: 1.2, growth_to_capture: 1.103}
- {age: 5, biomass: 64945, proportion_spawning: 1, annual_growth: 1.146, growth_to_capture: 1.076}
- {age: 6, biomass: 0, proportion_spawning: 1, annual_growth: 1.109, growth_to_capture: 1.057}
runs:
- first_year: 1931
  years: 100
  first_age: 1
  last_age_at_recruitment: 5
  last_age: 6
  annual_output: none
  density_dependent_maturity: true
  quota_basis: spawning_biomass
  maximum_recruitment: 900000
  lower_quota_level: 0
  upper_quota_level: 0
  natural_mortality: 0.5
  sublegal_proportion: 0.1
  lower_quota_proportion: 0.2
  first_quota_proportion: 0.05
  quota_proportion_step: 0.05
  quota_proportion_count: 16
- upper_quota_level: 4000
- upper_quota_level: 8000
- upper_quota_level: 12000
- upper_quota_level: 16000
- upper_quota_level: 20000
- upper_quota_level: 24000
- upper_quota_level: 28000
- upper_quota_level: 32000
- upper_quota_level: 36000
- upper_quota_level: 40000
- lower_quota_level: 5000
  upper_quota_level: 5000
- lower_quota_level: 5000
  upper_quota_level: 9000
- lower_quota_level: 5000
  upper_quota_level: 13000
- lower_quota_level: 5000
  upper_quota_level: 17000
- lower_quota_level: 5000
  upper_quota_level: 21000
- lower_quota_level: 5000
  upper_quota_level: 25000
- lower_quota_level: 5000
  upper_quota_level: 29000
- lower_quota_level: 5000
  upper_quota_level: 33000
- lower_quota_level: 5000
  upper_quota_level: 37000
- lower_quota_level: 5000
  upper_quota_level: 41000
- lower_quota_level: 5000
  upper_quota_level: 45000
- lower_quota_level: 10000
  upper_quota_level: 10000
- lower_quota_level: 10000
  upper_quota_level: 14000
- lower_quota_level: 10000
  upper_quota_level: 18000
- lower_quota_level: 10000
  upper_quota_level: 22000
- lower_quota_level: 10000
  upper_quota_level: 26000
- lower_quota_level: 10000
  upper_quota_level: 30000
- lower_quota_level: 10000
  upper_quota_level: 34000
- lower_quota_level: 10000
  upper_quota_level: 38000
- lower_quota_level: 10000
  upper_quota_level: 42000
- lower_quota_level: 10000
  upper_quota_level: 46000
- lower_quota_level: 10000
  upper_quota_level: 50000
- lower_quota_level: 15000
  upper_quota_level: 15000
- lower_quota_level: 15000
  upper_quota_level: 19000
- lower_quota_level: 15000
  upper_quota_level: 23000
- lower_quota_level: 15000
  upper_quota_level: 27000
- lower_quota_level: 15000
  upper_quota_level: 31000
- lower_quota_level: 15000
  upper_quota_level: 35000
- lower_quota_level: 15000
  upper_quota_level: 39000
- lower_quota_level: 15000
  upper_quota_level: 43000
- lower_quota_level: 15000
  upper_quota_level: 47000
- lower_quota_level: 15000
  upper_quota_level: 51000
- lower_quota_level: 15000
  upper_quota_level: 55000
- lower_quota_level: 20000
  upper_quota_level: 20000
- lower_quota_level: 20000
  upper_quota_level: 24000
- lower_quota_level: 20000
  upper_quota_level: 28000
- lower_quota_level: 20000
  upper_quota_level: 32000
- lower_quota_level: 20000
  upper_quota_level: 36000
- lower_quota_level: 20000
  upper_quota_level: 40000
- lower_quota_level: 20000
  upper_quota_level: 44000
- lower_quota_level: 20000
  upper_quota_level: 48000
- lower_quota_level: 20000
  upper_quota_level: 52000
- lower_quota_level: 20000
  upper_quota_level: 56000
- lower_quota_level: 20000
  upper_quota_level: 60000
- lower_quota_level: 25000
  upper_quota_level: 25000
- lower_quota_level: 25000
  upper_quota_level: 29000
- lower_quota_level: 25000
  upper_quota_level: 33000
- lower_quota_level: 25000
  upper_quota_level: 37000
- lower_quota_level: 25000
  upper_quota_level: 41000
- lower_quota_level: 25000
  upper_quota_level: 45000
- lower_quota_level: 25000
  upper_quota_level: 49000
- lower_quota_level: 25000
  upper_quota_level: 53000
- lower_quota_level: 25000
  upper_quota_level: 57000
- lower_quota_level: 25000
  upper_quota_level: 61000
- lower_quota_level: 25000
  upper_quota_level: 65000
- lower_quota_level: 30000
  upper_quota_level: 30000
- lower_quota_level: 30000
  upper_quota_level: 34000
- lower_quota_level: 30000
  upper_quota_level: 38000
- lower_quota_level: 30000
  upper_quota_level: 42000
- lower_quota_level: 30000
  upper_quota_level: 46000
- lower_quota_level: 30000
  upper_quota_level: 50000
- lower_quota_level: 30000
  upper_quota_level: 54000
- lower_quota_level: 30000
  upper_quota_level: 58000
- lower_quota_level: 30000
  upper_quota_level: 62000
- lower_quota_level: 30000
  upper_quota_level: 66000
- lower_quota_level: 30000
  upper_quota_level: 70000
- lower_quota_level: 35000
  upper_quota_level: 35000
- lower_quota_level: 35000
  upper_quota_level: 39000
- lower_quota_level: 35000
  upper_quota_level: 43000
- lower_quota_level: 35000
  upper_quota_level: 47000
- lower_quota_level: 35000
  upper_quota_level: 51000
- lower_quota_level: 35000
  upper_quota_level: 55000
- lower_quota_level: 35000
  upper_quota_level: 59000
- lower_quota_level: 35000
  upper_quota_level: 63000
- lower_quota_level: 35000
  upper_quota_level: 67000
- lower_quota_level: 35000
  upper_quota_level: 71000
- lower_quota_level: 35000
  upper_quota_level: 75000
- lower_quota_level: 40000
  upper_quota_level: 40000
- lower_quota_level: 40000
  upper_quota_level: 44000
- lower_quota_level: 40000
  upper_quota_level: 48000
- lower_quota_level: 40000
  upper_quota_level: 52000
- lower_quota_level: 40000
  upper_quota_level: 56000
- lower_quota_level: 40000
  upper_quota_level: 60000
- lower_quota_level: 40000
  upper_quota_level: 64000
- lower_quota_level: 40000
  upper_quota_level: 68000
- lower_quota_level: 40000
  upper_quota_level: 72000
- lower_quota_level: 40000
  upper_quota_level: 76000
- lower_quota_level: 40000
  upper_quota_level: 80000
