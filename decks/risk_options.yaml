# The three management options of Parrish and MacCall (1978), Table 20, under random recruitment. They are
# age 1 at 0.3, age 2 at 0.5 and age 3 at 0.7. The bulletin's sea level model cannot be run, since its series
# were never printed, so the curve is its nonlinear Ricker.
program: risk
title: Pacific mackerel, the three options of Table 20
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
  last_age_at_recruitment: 3
  density_dependent_maturity: true
  maximum_recruitment: 900000
  natural_mortality: 0.5
  sublegal_proportion: 0.1
  lower_quota_level: 20000
  upper_quota_level: 40000
  lower_quota_proportion: 0.2
  first_quota_proportion: 0.3
  quota_proportion_step: 0.2
  quota_proportion_count: 3
# The scatter of ln(observed / predicted) about that curve in 1928-68, as `recruit --error additive --save` finds it.
sigma: 1.30
rho: 0.56
replicates: 2000
burn_in: 20
limit: 20000
