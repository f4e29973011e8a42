# Parrish and MacCall (1978), section 5.4: the transport model with an upper quota level of 80 million pounds.
program: quotae
recruitment: ricker-transport
ages:
- {age: 1, biomass: 18933, proportion_spawning: 0, annual_growth: 1.649, growth_to_capture: 1.316}
- {age: 2, biomass: 51286, proportion_spawning: 0.77, annual_growth: 1.508, growth_to_capture: 1.207}
- {age: 3, biomass: 30137, proportion_spawning: 0.88, annual_growth: 1.282, growth_to_capture: 1.143}
- {age: 4, biomass: 14301, proportion_spawning: 1, annual_growth: 1.2, growth_to_capture: 1.103}
- {age: 5, biomass: 16783, proportion_spawning: 1, annual_growth: 1.146, growth_to_capture: 1.076}
- {age: 6, biomass: 0, proportion_spawning: 1, annual_growth: 1.109, growth_to_capture: 1.057}
runs:
- first_year: 1946
  years: 23
  last_age_at_recruitment: 5
  density_dependent_maturity: true
  maximum_recruitment: 900000
  lower_quota_level: 20000  # assumed to be California's, since the text does not give it
  upper_quota_level: 80000
  natural_mortality: 0.5
  sublegal_proportion: 0.1
  lower_quota_proportion: 0.2
  first_quota_proportion: 0
  quota_proportion_step: 0.05
  quota_proportion_count: 20
environment:
  prorated:
  - {file: mackerel_transport.csv, where: series=upwelling, columns: [apr, may, jun]}
  - {file: mackerel_transport.csv, where: series=divergence, columns: [apr, may, jun]}
