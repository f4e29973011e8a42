format: 1
program: claims
citation: >
  Tillman, M. F., and G. J. Paulik. 1972. Biological analysis of the northern anchovy fishery system. National Marine
  Fisheries Service, Economic Research Division, File Manuscript 166-2.
samples:
  model: {run: monthly, file: monthly_anchovy.yaml}
  halved: {run: monthly, file: monthly_anchovy.yaml, options: {scenario: "halved,doubled,fleet_of_1972"}, figures: Figures 3 and 8 to 10, sheets: 4}
claims:
- claim: Tables 4 and 12, maturity at age and birthdays by month
  status: unavailable
  reason: They were read from other authors' figures, which the paper does not print. The sample takes them as inputs.
- claim: Growth in length, from Table 13
  status: reproduced
  from: {sample: model, table: parameters, column: value}
  cells: [{equals: 15.91, name: fitted_asymptotic_length}, {equals: 0.32, name: fitted_k}, {equals: -2.08, name: fitted_t0}]
- claim: Weight coefficient, from Table 13
  status: reproduced
  tolerance: 0.000015
  reason: The paper's method is unclear, and three likely ones span this much. The model uses the printed value.
  from: {sample: model, table: parameters, column: value}
  cells: [{equals: 0.01016, name: fitted_weight_coefficient}]
- claim: Table 14, starting lengths and weights
  status: reproduced
  from: {sample: model, table: at_age}
  printed: {table: table14_initial_sizes, keys: {age: age}, columns: {length_cm: {column: length}, weight_g: {column: weight}}}
- claim: Table 5, weights and fecundity in March
  status: reproduced
  from: {sample: model, table: at_age}
  printed: {table: table05_fecundity, keys: {age: age}, columns: {weight_g: {column: spawning_weight}, eggs_per_spawning: {column: fecundity}}}
- claim: Table 2, starting numbers
  status: reproduced
  tolerance: 0.012
  from: {sample: model, table: at_age, column: number/1E9}
  printed: {table: table02_initial_numbers, keys: {age: age}, columns: {number_billions: {}}}
- claim: Table 3, spawnings by month
  status: reproduced
  from: {sample: model, table: by_month, column: spawnings}
  printed: {table: table03_spawning, keys: {model_month: month}, columns: {adjusted_fraction: {}}}
- claim: Replacement biomass, and the size of recruits
  status: reproduced
  from: {sample: model, table: parameters, column: value}
  cells: [{equals: 3.04e6, name: replacement_biomass}, {equals: 8.9, name: recruit_length}, {equals: 7.3, name: recruit_weight}]
- claim: Recruits in a year
  status: differs
  reason: The printed 416.43 billion is cut short, not rounded.
  from: {sample: model, table: parameters, column: value/1E9}
  cells: [{equals: 416.43, recipe: 416.44, name: annual_recruits}]
- claim: Table 7, first recruits
  status: reproduced
  from: {sample: model, table: by_month, column: recruits/1E9}
  printed: {table: table07_initial_recruitment, keys: {model_month: month}, columns: {recruits_billions: {}}}
  except: [6 recruits_billions]
  except_reason: The paper shared out 416.43 billion, and not 416.44.
- claim: Egg survival at equilibrium
  status: reproduced
  from: {sample: model, table: parameters, column: value}
  cells: [{equals: 0.00021, name: equilibrium_egg_survival}]
- claim: Biomass of mature females
  status: differs
  reason: The paper's 0.2% more does not follow from its weights, and does not change its egg survival.
  from: {sample: model, table: parameters, column: value/1E6}
  cells: [{equals: 1.753, recipe: 1.749, name: mature_female_biomass}]
- claim: Table 8, a and b of curves 1 and 2
  status: reproduced
  from: {sample: model, table: multipliers}
  printed: {table: table08_curve_parameters, keys: {curve: curve}, rows: {curve: 1..2}, columns: {a: {column: a}, b: {column: b}}}
- claim: Table 8, multipliers of curves 1 and 2
  status: reproduced
  from: {sample: model, table: multipliers, column: multiplier}
  printed: {table: table08_multipliers, keys: {curve: curve, ratio: ratio}, rows: {curve: 1..2, ratio: 0.33..3}, columns: {multiplier: {}}}
- claim: Table 8, a and b of curve 3
  status: calibrated
  reason: Its maximum recruitment is lost in the scan, and was recovered from its b.
  from: {sample: model, table: multipliers}
  printed: {table: table08_curve_parameters, keys: {curve: curve}, rows: {curve: 3}, columns: {a: {column: a}, b: {column: b}}}
- claim: Table 8, multipliers of curve 3
  status: calibrated
  reason: Its maximum recruitment is lost in the scan, and was recovered from its b.
  from: {sample: model, table: multipliers, column: multiplier}
  printed: {table: table08_multipliers, keys: {curve: curve, ratio: ratio}, rows: {curve: 3, ratio: 0.33..3}, columns: {multiplier: {}}}
- claim: Table 9, availability of young fish
  status: calibrated
  reason: The catches at age 2 were not printed, and were recovered from the expected catches at age 1.
  from: {sample: model, table: selectivity}
  printed:
    table: table09_availability_at_age
    keys: {season: season, age: age}
    rows: {season: 1965-66 or 1966-67}
    columns: {expected: {column: expected}, availability: {column: selectivity}}
- claim: Catchability of anchovy
  status: reproduced
  from: {sample: model, table: at_age, column: catchability}
  cells: [{equals: 9.04e-3, age: 2}]
- claim: Catchability at ages 0 and 1
  status: calibrated
  reason: They follow from Table 9.
  from: {sample: model, table: at_age, column: catchability}
  cells: [{equals: 0.14e-3, age: 0}, {equals: 1.37e-3, age: 1}]
- claim: Table 11, fishing power on anchovy
  status: calibrated
  reason: Figure 6 is lost, so the point at which its two lines meet was inferred from this table.
  tolerance: 0.001
  from: {sample: model, table: vessel_power, stock: anchovy}
  printed: {table: table11_vessel_efficiency, keys: {capacity_t: hold}, columns: {anchovy_calculated: {column: efficiency}, anchovy_normalized: {column: power}}}
- claim: Table 11, fishing power on jack mackerel
  status: reproduced
  from: {sample: model, table: vessel_power, stock: jack_mackerel, column: power}
  printed: {table: table11_vessel_efficiency, keys: {capacity_t: hold}, columns: {jack_mackerel: {}}}
- claim: Catchability of jack mackerel
  status: reproduced
  from: {sample: model, table: parameters, column: value, stock: jack_mackerel}
  cells: [{equals: 1.21e-4, name: catchability}]
- claim: Table 17, boats on jack mackerel
  status: calibrated
  reason: The closure of February is inferred from this table.
  from: {sample: model, table: fleet_monthly, column: boat_days/18, scenario: table_17, stock: jack_mackerel, year: 1}
  printed: {table: table17_mackerel_effort, keys: {model_month: month}, columns: {small_vessels: {fleet: small}, large_vessels: {fleet: large}}}
- claim: Unfished mean biomass, with the printed egg survival of 0.00030
  status: differs
  reason: The printed survival does not give the printed results, and no single value gives them all.
  from: {sample: model, table: annual, column: mean_biomass/1E6, scenario: unfished_printed_survival, stock: anchovy, year: 10}
  cells: [{equals: 4.9, recipe: 5.86, label: curve 1, case: 1}, {equals: 4.8, recipe: 5.82, label: curve 2, case: 2}, {equals: 5.1, recipe: 5.96, label: curve 3, case: 3}]
- claim: Unfished mean biomass, curve 1
  status: calibrated
  reason: Egg survival was tuned to this, at 0.000236.
  from: {sample: model, table: annual, column: mean_biomass/1E6, scenario: unfished, stock: anchovy, year: 10}
  cells: [{equals: 4.9, label: curve 1, case: 1}]
- claim: Unfished mean biomass, curves 2 and 3
  status: differs
  reason: The model as described settles at the same level on every curve.
  from: {sample: model, table: annual, column: mean_biomass/1E6, scenario: unfished, stock: anchovy, year: 10}
  cells: [{equals: 4.8, recipe: 4.90, label: curve 2, case: 2}, {equals: 5.1, recipe: 4.90, label: curve 3, case: 3}]
- claim: Unfished range within a year, low in June and high in December
  status: calibrated
  tolerance: 0.1
  reason: The level is tuned by egg survival; the range and its timing are not.
  from: {sample: model, table: monthly, column: biomass/1E6, scenario: unfished, case: 1, stock: anchovy, year: 10}
  cells: [{equals: 4.3, month_name: Jun}, {equals: 4.3, reduce: min}, {equals: 5.4, month_name: Dec}, {equals: 5.4, reduce: max}]
- claim: Unfished range within a year, on curves 2 and 3
  status: calibrated
  tolerance: 0.1
  reason: The level is tuned by egg survival, on curve 1.
  from: {sample: model, table: monthly, column: biomass/1E6, scenario: unfished, stock: anchovy, year: 10}
  cells: [{equals: 4.3, case: 2, reduce: min}, {equals: 5.4, case: 2, reduce: max}, {equals: 4.3, case: 3, reduce: min}, {equals: 5.4, case: 3, reduce: max}]
- claim: Figure 8, a halved stock on curve 1 recovers within the first year
  status: differs
  tolerance: 5%
  reason: The model as described takes until the second year. Egg survival is the tuned one.
  from: {sample: halved, table: annual, column: mean_biomass/1E6, scenario: halved, stock: anchovy, case: 1}
  cells: [{equals: 4.9, recipe: 3.32, label: mean of year 1, year: 1}]
- claim: Figures 8 and 9, curve 2 overshoots, curve 3 is slowest, and a doubled stock is slower than a halved one
  status: calibrated
  reason: The figures are lost, so only the order is tested. Egg survival is the tuned one.
  from: {sample: halved, table: annual, column: mean_biomass/1E6, scenario: halved, stock: anchovy, year: 2}
  cells:
  - {above: 1.05, label: curve 2 over its equilibrium, formula: early/late, early: {case: 2}, late: {case: 2, year: 10}}
  - {above: 1, label: curve 1 over curve 3, formula: one/three, one: {case: 1}, three: {case: 3}}
  - {above: 0.95, label: halved in year 2, formula: early/late, early: {case: 1}, late: {case: 1, year: 10}}
  - {above: 1.05, label: doubled in year 3, formula: early/late, early: {scenario: doubled, case: 1, year: 3}, late: {case: 1, year: 10}}
- claim: Table 15, biomass and catch under 100 large boats
  status: calibrated
  tolerance: 25%
  reason: Egg survival is the tuned one, and availability was tuned to the first catch. The rms error is about 10%.
  from: {sample: model, table: annual, scenario: table_15, stock: anchovy}
  printed: {table: table15_fishery, keys: {curve: case, year: year}, columns: {mean_biomass_million_t: {column: mean_biomass/1E6}, catch_million_t: {column: catch/1E6}}}
- claim: Table 15, biomass, with the paper's first estimate of egg survival
  status: calibrated
  rms: 0.08
  reason: Egg survival is 0.00021, and availability is tuned.
  from: {sample: model, table: annual, scenario: table_15_first_estimate, stock: anchovy}
  printed: {table: table15_fishery, keys: {curve: case, year: year}, columns: {mean_biomass_million_t: {column: mean_biomass/1E6}}}
- claim: Table 15, catch, with the paper's first estimate of egg survival
  status: calibrated
  rms: 0.08
  reason: Egg survival is 0.00021, and availability is tuned.
  from: {sample: model, table: annual, scenario: table_15_first_estimate, stock: anchovy}
  printed: {table: table15_fishery, keys: {curve: case, year: year}, columns: {catch_million_t: {column: catch/1E6}}}
- claim: Table 15, with the printed egg survival
  status: differs
  tolerance: 25%
  reason: The rms error is about 25%.
  from: {sample: model, table: annual, scenario: table_15_printed_survival, stock: anchovy}
  printed: {table: table15_fishery, keys: {curve: case, year: year}, columns: {mean_biomass_million_t: {column: mean_biomass/1E6}, catch_million_t: {column: catch/1E6}}}
- claim: Table 15, the irregular rebounds
  status: differs
  reason: The model as described declines smoothly. The original program may have looked up its multipliers otherwise.
  from: {sample: model, table: annual, column: mean_biomass/1E6, scenario: table_15, stock: anchovy, case: 2}
  cells: [{equals: 1.1, tolerance: 0.1, label: "curve 2, year 5 less year 3", formula: late - early, late: {year: 5}, early: {year: 3}}]
- claim: Figure 10, the catch of the fleet of 1972, 70 to 75 thousand tonnes
  status: calibrated
  tolerance: 2.5
  reason: It rests on the tuned egg survival and the assumed availability. The first year's catch is 87.
  from: {sample: model, table: annual, column: catch/1000, scenario: fleet_of_1972, stock: anchovy}
  cells: [{equals: 72.5, label: year 10, year: 10}]
- claim: Figure 10, biomass under the fleet of 1972, 4.5 to 4.6 million tonnes
  status: differs
  tolerance: 0.05
  reason: The egg survival that gives the unfished mean leaves this 5% high.
  from: {sample: model, table: annual, column: mean_biomass/1E6, scenario: fleet_of_1972, stock: anchovy}
  cells: [{equals: 4.55, recipe: 4.80, label: year 10, year: 10}]
- claim: Figures 4 and 5, availability by month
  status: unavailable
  reason: The figures are lost, and their data were never printed.
- claim: Tables 1, 6, 10, 13 and 16, the sex ratios, lengths and vessels' efficiencies
  status: unavailable
  reason: They are quoted from other papers, without their data. What is fitted to Tables 10, 13 and 16 is checked above.
