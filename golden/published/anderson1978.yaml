format: 1
program: claims
citation: >
  Anderson, E. D., and W. J. Overholtz. 1978. Status of the Northwest Atlantic mackerel stock, 1978. National Marine
  Fisheries Service, Woods Hole Laboratory Reference 78-49.
samples:
  cohort: {run: vpa, file: vpa_anderson.yaml, figures: "Biomass, F and year classes of Table 9"}
  analytic: {run: refpoints, file: refpoints_anderson.yaml, options: {f: "0.4,2"}, figures: Figure 10}
  by_age: {run: refpoints, file: atlantic_ages_1_to_10.csv, options: {f: "0.4,2"}, figures: Figure 11}
  options: {run: project, file: project_anderson.yaml, figures: The catch options of Tables 13 and 14}
claims:
- claim: Table 3, calculated weight, ratio and mean age
  status: reproduced
  from: {sample: cohort, table: catch_totals}
  printed:
    table: table03_catch_at_age
    keys: {year: year}
    columns: {calculated_weight: {column: calculated_weight}, ratio: {column: ratio}, mean_age: {column: mean_age}}
- claim: Table 3, mean ratio
  status: reproduced
  from: {sample: cohort, table: catch_totals}
  cells: [{equals: 1.020, column: ratio, reduce: mean}]
- claim: Table 8, smoothed survey and exploitation index
  status: reproduced
  from: {sample: cohort, table: exploitation_index}
  printed:
    table: table08_f_1977
    keys: {year: year}
    columns: {survey_calculated: {column: smoothed_index}, exploitation_index: {column: exploitation_index}}
- claim: Table 8, F predicted for 1976 and 1977
  status: reproduced
  from: {sample: cohort, table: exploitation_index, column: predicted_f}
  printed: {table: table08_f_1977, keys: {year: year}, rows: {year: 1976..1977}, columns: {mean_f: {}}}
- claim: Table 8, correlation of F with the index
  status: differs
  reason: The printed figure is cut short, not rounded.
  from: {sample: cohort, table: survey_fits, column: r}
  cells: [{equals: 0.991, recipe: 0.9917, name: f_on_exploitation}]
- claim: Table 9, F at age
  status: reproduced
  tolerance: 0.002
  from: {sample: cohort, table: fishing_mortality, column: value}
  printed:
    table: table09_f
    keys: {year: year}
    columns: &by_age {age1: {age: 1}, age2: {age: 2}, age3: {age: 3}, age4: {age: 4}, age5: {age: 5}, age6: {age: 6},
      age7: {age: 7}, age8: {age: 8}, age9: {age: 9}, age10: {age: 10}, age11plus: {age: 11}}
  except: [1964 age6, 1965 age7]
  except_reason: Both are of one small year class, which the paper started from a mean F rounded to three decimals.
- claim: Table 9, mean F
  status: reproduced
  tolerance: 0.001
  from: {sample: cohort, table: summary, column: mean_f}
  printed: {table: table09_f, keys: {year: year}, rows: {year: 1962..1976}, columns: {mean_f: {}}}
- claim: Table 9, numbers at age
  status: reproduced
  tolerance: 1.2
  reason: Most are within 0.1. The paper started each cohort from a mean F rounded to three decimals.
  from: {sample: cohort, table: numbers, column: value}
  printed: {table: table09_stock, keys: {year: year}, rows: {year: 1962..1977}, columns: *by_age}
- claim: Table 9, numbers in 1978
  status: reproduced
  tolerance: 0.1
  from: {sample: cohort, table: survivors, column: value}
  printed: {table: table09_stock, keys: {year: year}, rows: {year: 1978}, columns: *by_age}
- claim: Table 9, total and spawning stock
  status: reproduced
  tolerance: 0.25%
  from: {sample: cohort, table: summary}
  printed:
    table: table09_stock
    keys: {year: year}
    rows: {year: 1962..1977}
    columns:
      total_number: {column: total_number}
      total_biomass: {column: total_biomass}
      spawning_number: {column: spawning_number}
      spawning_biomass: {column: spawning_biomass}
- claim: Table 9, mean age of the spawners
  status: reproduced
  from: {sample: cohort, table: summary, column: spawner_mean_age}
  printed: {table: table09_stock, keys: {year: year}, rows: {year: 1962..1977}, columns: {mean_age: {}}}
- claim: Table 9, stock in 1978
  status: reproduced
  tolerance: 0.25%
  from: {sample: cohort, table: survivors, reduce: sum}
  cells: [{equals: 517.6, column: biomass}, {equals: 405.9, column: spawning_biomass}]
- claim: Table 10, power curves
  status: reproduced
  from: {sample: cohort, table: survey_fits}
  printed: {table: table10_power_curves, keys: {index: name}, columns: {a: {column: a}, b: {column: b}, r: {column: r}}}
- claim: Table 10, predicted year classes
  status: reproduced
  tolerance: 0.15
  from: {sample: cohort, table: year_class_predictions, column: predicted}
  printed:
    table: table10_recruitment
    keys: {year_class: year_class}
    columns:
      predicted_age1_autumn: {name: autumn_age0}
      predicted_age1_spring: {name: spring_age1}
      predicted_age2_spring: {name: spring_age2}
  except: [1977 predicted_age1_spring]
  except_reason: It is out by 0.4, probably because the index was rounded for print.
- claim: Table 11, partial recruitment
  status: reproduced
  tolerance: 1.2
  reason: The paper divided values of F that it had rounded to three decimals.
  from: {sample: cohort, table: selectivity, column: "MIN(100*value,100)"}
  printed: {table: table11_partial_recruitment, keys: {year: year}, rows: {year: 1962..1976}, columns: {age1: {age: 1}, age2: {age: 2}}}
- claim: Table 11, partial recruitment in 1977
  status: reproduced
  tolerance: 1.2
  from: {sample: cohort, table: fishing_mortality, column: value, year: 1977}
  cells:
  - {equals: 0.8, label: age 1, formula: 100*a/b, a: {age: 1}, b: {age: 4}}
  - {equals: 15.3, label: age 2, formula: 100*a/b, a: {age: 2}, b: {age: 4}}
- claim: Figures 10 and 11, Fmax
  status: reproduced
  from: {sample: analytic, table: reference_points, column: f, name: fmax}
  cells: [{equals: 1.55, sample: analytic}, {equals: 1.08, sample: by_age}]
- claim: Figures 10 and 11, F0.1
  status: differs
  reason: Taking the slope at the origin as the chord to F = 0.05 would give 0.40, but that is unconfirmed.
  from: {sample: analytic, table: reference_points, column: f, name: f0.1}
  cells: [{equals: 0.40, recipe: 0.370, sample: analytic}, {equals: 0.40, recipe: 0.372, sample: by_age}]
- claim: Figures 10 and 11, yield at F = 0.40 as a percentage of the most
  status: reproduced
  from: {sample: analytic, table: curves, column: yield_per_recruit}
  cells:
  - {equals: 88, label: analytic, formula: 100*a/b, a: {f: 0.4}, b: {table: reference_points, name: fmax}}
  - {equals: 90, label: by age, formula: 100*a/b, a: {sample: by_age, f: 0.4}, b: {sample: by_age, table: reference_points, name: fmax}}
- claim: Table 13, F in 1978
  status: reproduced
  from: {sample: options, table: projection, column: f, year: 1978}
  printed: {table: table13_projection_1978, keys: {catch_1978: catch}, columns: {f_1978: {}}}
  except: [115.5 f_1978]
  except_reason: The stock printed beside it follows from the F found here.
- claim: Table 13, stock in 1979
  status: reproduced
  tolerance: 0.06
  from: {sample: options, table: projection, year: 1978}
  printed:
    table: table13_projection_1978
    keys: {catch_1978: catch}
    columns: {stock_1979: {column: next_spawning_biomass}, change_from_1978: {column: percent_change}}
- claim: Table 14, options for 1979
  status: reproduced
  tolerance: 0.1
  from: {sample: options, table: projection, year: 1979}
  printed:
    table: table14_projection_1979
    keys: {catch_1978: previous_catch, f_1979: f}
    columns:
      catch_1979: {column: catch}
      stock_1980: {column: next_spawning_biomass}
      change_from_1978: {column: percent_change_from_start}
      change_from_1979: {column: percent_change}
  except: [40.5 0.05 stock_1980]
  except_reason: The percentage printed beside it allows 468.6 at most.
