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
  steady: {run: project, file: project_anderson_steady.yaml}
  one_class: {run: vpa, file: vpa_anderson_1974.yaml}
claims:
- claim: Table 3, mean age
  status: reproduced
  from: {sample: cohort, table: catch_totals}
  printed: {table: table03_catch_at_age, keys: {year: year}, columns: {mean_age: {column: mean_age}}}
- claim: Text, shares of ages 3, 4 and 2 in the catch of 1977
  status: reproduced
  from: {sample: cohort, table: catch, column: value, year: 1977}
  cells:
  - {equals: 45, label: age 3, formula: 100*a/b, a: {age: 3}, b: {table: catch_totals, column: number}}
  - {equals: 24, label: age 4, formula: 100*a/b, a: {age: 4}, b: {table: catch_totals, column: number}}
  - {equals: 12, label: age 2, formula: 100*a/b, a: {age: 2}, b: {table: catch_totals, column: number}}
- claim: Table 3, calculated weight and ratio
  status: calibrated
  reason: The weight of age 0 is not printed. That it is age 1's, and the rounding of the sum, were inferred from this table.
  from: {sample: cohort, table: catch_totals}
  printed:
    table: table03_catch_at_age
    keys: {year: year}
    columns: {calculated_weight: {column: calculated_weight}, ratio: {column: ratio}}
- claim: Table 3, mean ratio
  status: calibrated
  reason: It rests on the weight of age 0 that was inferred from this table.
  from: {sample: cohort, table: catch_totals}
  cells: [{equals: 1.020, column: ratio, reduce: mean}]
- claim: Tables 5 to 7, Figures 3 and 4, the indices of abundance
  status: unavailable
  reason: The tows and trips behind them were never printed. The samples take the spring survey as an input.
- claim: Figure 5, the spring survey falls by 29% a year
  status: reproduced
  from: {sample: cohort, table: survey_fits, column: 100*(1-EXP(b))}
  cells: [{equals: 29, name: survey_trend}]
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
  reason: The cell for age 10 in 1968 was corrected to that year's mean F, by the table's footnote, and so tests nothing.
  tolerance: 0.002
  from: {sample: cohort, table: fishing_mortality, column: value}
  printed:
    table: table09_f
    keys: {year: year}
    across: age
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
  printed: {table: table09_stock, keys: {year: year}, rows: {year: 1962..1977}, across: age}
- claim: Table 9, numbers in 1978
  status: reproduced
  tolerance: 0.1
  from: {sample: cohort, table: survivors, column: value}
  printed: {table: table09_stock, keys: {year: year}, rows: {year: 1978}, across: age}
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
- claim: Figure 12, total biomass falls by 23% a year from 1972 to 1977
  status: reproduced
  from: {sample: cohort, table: summary, column: total_biomass}
  cells: [{equals: 23, label: yearly fall, formula: 100*(1-(b/a)**0.2), a: {year: 1972}, b: {year: 1977}}]
- claim: Figure 12, the year classes of 1961-73 at age 1
  status: reproduced
  tolerance: 1.2
  reason: The tolerance is that of Table 9's numbers.
  from: {sample: cohort, table: numbers, column: value, age: 1, year: 1962..1974}
  cells: [{equals: 428, reduce: min}, {equals: 7791, reduce: max}, {equals: 2089, reduce: mean}, {equals: 1616, reduce: median}]
- claim: Text, the year class of 1974 from the survey at age 2
  status: reproduced
  from: {sample: one_class, table: numbers, column: value}
  cells: [{equals: 0.326, table: fishing_mortality, year: 1976, age: 2}, {equals: 2406, year: 1975, age: 1}]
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
  printed: {table: table11_partial_recruitment, keys: {year: year}, rows: {year: 1962..1976}, across: age}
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
- claim: Figure 10, yield at F = 0.40 as a percentage of the most
  status: reproduced
  from: {sample: analytic, table: curves, column: yield_per_recruit}
  cells: [{equals: 88, label: analytic, formula: 100*a/b, a: {f: 0.4}, b: {table: reference_points, name: fmax}}]
- claim: Figure 11, yield at F = 0.40 as a percentage of the most
  status: calibrated
  reason: The paper's last age is 10+. That it is no plus group here was inferred from this figure.
  from: {sample: by_age, table: curves, column: yield_per_recruit}
  cells: [{equals: 90, label: by age, formula: 100*a/b, a: {f: 0.4}, b: {table: reference_points, name: fmax}}]
- claim: Table 13, F in 1978
  status: reproduced
  from: {sample: options, table: projection, column: f, year: 1978}
  printed: {table: table13_projection_1978, keys: {catch_1978: catch}, columns: {f_1978: {}}}
  except: [115.5 f_1978]
  except_reason: The stock printed beside it follows from the F found here.
- claim: Table 13, stock in 1979
  status: calibrated
  reason: The paper does not say that the survivors of 11+ are dropped each year. That was inferred from Tables 13 and 14.
  tolerance: 0.06
  from: {sample: options, table: projection, year: 1978}
  printed:
    table: table13_projection_1978
    keys: {catch_1978: catch}
    columns: {stock_1979: {column: next_spawning_biomass}, change_from_1978: {column: percent_change}}
- claim: Table 14, options for 1979
  status: calibrated
  reason: The paper does not say that the survivors of 11+ are dropped each year. That was inferred from Tables 13 and 14.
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
- claim: Text, catches of 88 and 55 thousand tonnes in 1979 keep the spawning stock at its size of 1978 and 1979
  status: calibrated
  reason: The paper does not say that the survivors of 11+ are dropped each year. That was inferred from Tables 13 and 14.
  tolerance: 0.13  # percent: half a thousand tonnes of the stock's 406
  from: {sample: steady, table: projection, year: 1979}
  cells: [{equals: 0, catch: 88, column: percent_change_from_start}, {equals: 0, catch: 55, column: percent_change}]
- claim: Text, the mean age of the catch in 1962-76
  status: reproduced
  from: {sample: cohort, table: catch_totals, column: mean_age}
  cells: [{equals: 3.6, year: 1962..1976, reduce: mean}]
- claim: Figure 12, the peaks of total and spawning biomass, in millions of tonnes
  status: reproduced
  from: {sample: cohort, table: summary}
  cells:
  - {equals: 2.4, label: total in 1969, column: total_biomass/1000, year: 1969}
  - {equals: 1.8, label: spawners in 1970-72, column: spawning_biomass/1000, year: 1970..1972, reduce: mean}
- claim: Tables 1, 2 and 4, the catches by country and the weights at age
  status: unavailable
  reason: They sum up records that were never printed. The samples take the total catches and the weights as inputs.
- claim: Text, catch per day of the distant-water fleets, and the Soviet survey
  status: unavailable
  reason: These are quoted from other reports, without their data.
