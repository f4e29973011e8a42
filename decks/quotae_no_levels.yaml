# Parrish and MacCall (1978), Figure 23A: a share of the spawning biomass, with both quota levels at 0.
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
  last_age_at_recruitment: 5
  density_dependent_maturity: true
  maximum_recruitment: 900000
  natural_mortality: 0.5
  first_quota_proportion: 0
  quota_proportion_step: 0.05
  quota_proportion_count: 20
