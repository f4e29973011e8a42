format: 1
program: bmdp3r
problems:
- title: Ricker, Pacific mackerel 1928-1968
  file: mackerel_biomass.csv
  variables: [recruit_biomass, spawning_biomass]
  dependent: recruit_biomass
  function: 6
  parameters:
  - {initial: 0.5}
  - {initial: -2e-6}
