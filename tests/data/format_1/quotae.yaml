format: 1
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
  first_age: 1
  last_age_at_recruitment: 4
  last_age: 6
  annual_output: all
  density_dependent_maturity: true
  quota_basis: ages_1_and_2
  maximum_recruitment: 900000
  lower_quota_level: 20000
  upper_quota_level: 40000
  natural_mortality: 0.5
  sublegal_proportion: 0.1
  lower_quota_proportion: 0.2
  first_quota_proportion: 0.3
  quota_proportion_step: 0.05
  quota_proportion_count: 1
environment:
  prorated:
  - values:
    - [155, 252, 347]
    - [191, 114, 176]
    - [61, 220, 151]
    - [150, 158, 160]
    - [151, 153, 164]
    - [91, 204, 207]
    - [99, 224, 150]
    - [183, 218, 235]
    - [174, 173, 210]
    - [226, 265, 299]
    - [165, 238, 297]
    - [184, 190, 274]
    - [229, 191, 258]
    - [149, 231, 304]
    - [144, 299, 133]
    - [164, 210, 158]
    - [189, 212, 218]
    - [115, 150, 163]
    - [169, 225, 204]
    - [39, 185, 142]
    - [64, 81, 121]
    - [73, 163, 130]
    - [116, 152, 157]
  - values:
    - [-201, -658, -578]
    - [-140, -362, -303]
    - [-270, -322, -338]
    - [-167, -309, -105]
    - [-206, -346, -356]
    - [-211, -449, -374]
    - [-55, -330, -278]
    - [-441, -439, -695]
    - [-492, -455, -459]
    - [-370, -570, -657]
    - [-324, -532, -424]
    - [-393, -468, -363]
    - [-311, -834, -865]
    - [-405, -656, -671]
    - [-120, -409, -380]
    - [-112, -742, -652]
    - [-183, -592, -284]
    - [-524, -619, -814]
    - [-818, -1960, -2005]
    - [-91, -421, -689]
    - [-458, -798, -1953]
    - [-668, -1113, -1255]
    - [-473, -1180, -1082]
