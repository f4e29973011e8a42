format: 1
program: claims
citation: >
  Prager, M. H., and A. D. MacCall. 1988. Revised estimates of historical spawning biomass of the Pacific mackerel,
  Scomber japonicus.
samples:
  inputs: {run: vpa, file: vpa_prager_inputs.yaml}
  cohort: {run: vpa, file: vpa_prager.yaml, figures: The revised spawning biomass}
  weights: {run: vpa, file: vpa_prager_weights.yaml}
  new: {run: refpoints, file: mackerel_at_age.csv, options: {f: 1}}
  old: {run: refpoints, file: mackerel_at_age.csv, options: {f: 1, maturity: "0.26,0.77,0.88,1,1,1,1,1,1,1,1"}}
claims:
- claim: Table 2, catch with under-reporting
  status: calibrated
  reason: Twenty of the bulletin's catches were corrected from this table, seven of them on no other evidence.
  tolerance: 1
  from: {sample: inputs, table: catch, column: value}
  printed:
    table: table02_catch_at_age
    keys: {year: year}
    across: age
  except: [1934 age5plus, 1935 age5plus, 1946 age5plus]
  except_reason: The paper started from other figures for these. Its Table 3 uses them as printed.
- claim: Table 3, numbers at age
  status: calibrated
  tolerance: 0.2%
  reason: Monthly catches were never printed, so each year's k was recovered from this table and Table 2.
  from: {sample: cohort, table: numbers, column: value}
  printed: {table: table03_numbers, keys: {year: year}, rows: {year: 1929..1964}, across: age}
  except: [1953 age4, 1954 age5plus, 1956 age5plus]
  except_reason: They come from catches so small that their rounding shows. The worst is out by 0.42%.
- claim: Table 3, the row for 1965
  status: unavailable
  reason: The later years behind it were not published, so it is taken as an input.
- claim: Table 4, weight at age 1, 1929-39
  status: calibrated
  tolerance: 0.002
  reason: Abundance is the bulletin's, with its two imposed values of F. Which ages enter was inferred from this table.
  from: {sample: weights, table: predicted_weights, column: value}
  printed: {table: table04_weights, keys: {year: year}, rows: {year: 1929..1939}, across: age, columns: 1}
- claim: Table 4, weight at age 2, 1929-39
  status: calibrated
  tolerance: 0.006
  reason: Abundance is the bulletin's, with its two imposed values of F.
  from: {sample: weights, table: predicted_weights, column: value}
  printed: {table: table04_weights, keys: {year: year}, rows: {year: 1929..1939}, across: age, columns: 2}
- claim: Table 4, weights at ages 3 and 4, 1929-39
  status: reproduced
  tolerance: 0.001
  from: {sample: weights, table: predicted_weights, column: value}
  printed: {table: table04_weights, keys: {year: year}, rows: {year: 1929..1939}, across: age, columns: 3..4}
- claim: Table 4, weight at age 5 and up, 1930-39
  status: calibrated
  tolerance: 0.0015
  reason: The intercept, 0.0122, was recovered from these weights and from the text's figure for 1965. The scan has 0.122.
  from: {sample: weights, table: predicted_weights, column: value}
  printed: {table: table04_weights, keys: {year: year}, rows: {year: 1930..1939}, across: age, columns: 5}
- claim: Text, predicted weight at age 5 and up in 1965
  status: calibrated
  reason: The intercept, 0.0122, was recovered from this figure and from Table 4.
  tolerance: 0.0015
  from: {sample: weights, table: predicted_weights, column: value, age: 5}
  cells: [{equals: 1.495, year: 1965}]
- claim: Tables 5 and 6 and Figure 1, the weight regressions
  status: unavailable
  reason: Abundance for 1977-84 was never printed, and the scan has scrambled the weights of 1970-77.
- claim: Table 7, spawning biomass
  status: calibrated
  tolerance: 0.05%
  reason: It rests on the recovered k.
  from: {sample: cohort, table: summary, column: spawning_biomass}
  printed: {table: table07_spawning_biomass, keys: {year: year}, columns: {spawning_biomass: {}}}
  except: [1929 spawning_biomass, 1930 spawning_biomass, 1958 spawning_biomass]
  except_reason: >
    The first two carry the 0.1% by which the oldest cohorts fall short of Table 3; its printed numbers give them. The
    weight at age 3 in 1958 is doubtful in the scan.
- claim: Table 7 and Figure 4, standard deviations and their CVs
  status: unavailable
  reason: >
    The variances of numbers and weights were never printed. The one stated error, 5% on each fecundity, gives CVs of
    2.4 to 3.8% against the printed 11 to 94%.
- claim: Figures 5 and 6, the old and the revised spawning biomass
  status: unavailable
  reason: The figures are lost, and the text gives no number from them. Both series have rows of their own.
- claim: Equation 7 and Figure 2, the relative fecundities
  status: unavailable
  reason: The counts of gonad stages were never printed. The samples take the result, equation 8, as an input.
- claim: Figure 3, eggs per recruit at F = 1, as a share of unfished
  status: differs
  reason: The availabilities at age are in another paper. Here every age is fully available.
  from: {sample: new, table: curves, column: share_of_unfished}
  cells:
  - {equals: 0.15, recipe: 0.128, label: new fecundities}
  - {equals: 0.20, recipe: 0.195, label: old fecundities, sample: old}
- claim: Eggs per recruit are fewer with the new fecundities
  status: reproduced
  from: {sample: new, table: curves, column: share_of_unfished}
  cells: [{below: 1, label: new over old, formula: a/b, a: {sample: new}, b: {sample: old}}]
- claim: Eggs per recruit with the new fecundities are about 75% of those with the old
  status: differs
  reason: The availabilities at age are in another paper. Here every age is fully available.
  from: {sample: new, table: curves, column: share_of_unfished}
  cells: [{equals: 0.75, recipe: 0.66, label: new over old, formula: a/b, a: {sample: new}, b: {sample: old}}]
- claim: Table 1, the percentages of under-reporting
  status: unavailable
  reason: They are the judgement of the fishery's managers, with no data behind them. The sample takes them as inputs.
