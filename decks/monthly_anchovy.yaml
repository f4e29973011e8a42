# Tillman and Paulik (1972). Every value is the paper's unless it is marked CALIBRATED or ASSUMED.
program: monthly
title: Northern anchovy and jack mackerel
remarks:
- "CALIBRATED: egg survival 0.000236, to the paper's unfished mean of 4.9 million t. Its printed 0.00030 gives 5.86."
- "CALIBRATED: availability 0.63 outside summer, to the first year's catch of Table 15. Its shape is ASSUMED."
- "ASSUMED: the multiplier is level below a ratio of 0.33; the details of the capacity rule; the levels of the sweep."
years: 10
first_month: jun
days_in_month: 30.6
holds: [60, 100, 140, 191, 240]
stocks:
  anchovy:
    ages: 0-6
    biomass: 4.55e6
    natural_mortality: 1.1
    size_at_age:  # Table 13, in cm and g
    - {months: 6, length: 8.5}
    - {months: 10, length: 10.2, weight: 10.7}
    - {months: 22, length: 11.7, weight: 16.2}
    - {months: 34, length: 12.3, weight: 18.9}
    - {months: 46, length: 13.4, weight: 24.5}
    - {months: 58, length: 14.2, weight: 29.1}
    - {months: 70, length: 14.7, weight: 32.3}
    - {months: 82, length: 15.1, weight: 35.1}
    growth: {weight_coefficient: 0.01016}  # as printed, since its method is unclear; a fit on logarithms gives 0.01015
    birthdays: {jan: 0.17, feb: 0.18, mar: 0.25, apr: 0.25, may: 0.15}  # Table 12
    spawning: [0.10, 0.05, 0.03, 0.01, 0.02, 0.03, 0.03, 0.11, 0.20, 0.17, 0.17, 0.08]  # Table 3, from June
    spawnings_a_year: 2
    fraction_female: 0.56
    maturity: [0.10, 0.40, 0.80, 0.95, 1, 1, 1]  # Table 4
    eggs_a_gram: 574
    fecundity_month: mar
    recruit_months: 6
    egg_survival: 0.000236  # CALIBRATED
    maximum_recruitment: 1.1  # curve 1
    no_recruits_at: 3.33
    catchability: {catch_an_hour: 7.69, tonnes_a_unit: 0.91, hours_a_day: 8, efficiency: 0.5}
    # Table 9. The catches at age 2 were not printed, and are CALIBRATED: its expected catches at age 1, times 0.3329.
    catch_at_age: {1965-66: [35.4, 116.3, 383.2], 1966-67: [73.6, 245.6, 408.5]}
    availability: {jun-aug: 1, sep-may: 0.63}  # the shape is ASSUMED from the text, and 0.63 is CALIBRATED
    vessel_power:  # Table 10
      efficiency: {63.6: 0.531, 74.1: 0.606, 99.3: 0.784, 120.6: 1.000, 141.0: 1.051, 167.7: 1.174, 211.3: 1.477, 267.7: 1.557}
      lines: [1-7, 7-8]
      standard_hold: 100
    # The decimal places that the paper kept.
    rounding: {asymptotic_length: 2, k: 2, t0: 2, length: 1, weight: 1, fecundity: -2, survival: 4,
      replacement_biomass: -4, curve: 4, multiplier: 2, selectivity: 3, catchability: 5}
  jack_mackerel:
    constant_biomass: 1.28e6
    catchability:  # from the totals of Table 17; the small boats hold 45 short tons
      annual_share: 0.018
      days: 18
      effort: [{boat_months: 120, hold: 40.8}, {boat_months: 80, hold: 100}]
    vessel_power:  # Table 16
      efficiency: {15: 0.498, 25: 0.826, 40: 1.000, 75: 1.758, 150: 1.764, 350: 1.821}
      lines: [1-4, 4-6]
      standard_hold: 40.8
fleets:
  large: {stock: anchovy, boats: 0, hold: 100, days: 18, switch_to: jack_mackerel, switch_share: 0.75}
  small: {stock: jack_mackerel, boats: 0, hold: 40.8, days: 18}
scenarios:
  unfished:
    sweep: &curves
      anchovy.maximum_recruitment: [1.1, 1.05, 1.2]  # the 1.2 is lost in the scan, and CALIBRATED from its curve's b
  unfished_printed_survival: {anchovy.egg_survival: 0.00030, sweep: *curves}
  halved: {anchovy.start: 0.5, sweep: *curves}
  doubled: {anchovy.start: 2, sweep: *curves}
  table_15: {large.boats: 100, large.hold: 240, sweep: *curves}
  table_15_printed_survival: {large.boats: 100, large.hold: 240, anchovy.egg_survival: 0.00030, sweep: *curves}
  table_15_first_estimate: {large.boats: 100, large.hold: 240, anchovy.egg_survival: 0.00021, sweep: *curves}
  fleet_of_1972:
    large.boats: 20
    small.boats: 10
    anchovy.closed: &summer {jun-aug: 1, sep: 0.5, may: 0.5}
  table_17:  # whose effort implies that February was closed too
    large.boats: 20
    small.boats: 10
    anchovy.closed: {jun-aug: 1, sep: 0.5, feb: 1, may: 0.5}
  # The question that the paper leaves open. 100,000 t is about the quota of 1972; the other levels are ASSUMED.
  fleet_season_and_quota:
    small.boats: 10
    sweep:
      large.boats: [10, 20, 40, 80, 160]
      anchovy.closed: [*summer, none]
      anchovy.quota: [100000, 250000, 500000, none]
