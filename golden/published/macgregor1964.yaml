format: 1
program: claims
citation: >
  MacGregor, J. S. 1964. Relation between spawning-stock size and year-class size for the Pacific sardine Sardinops
  caerulea (Girard). Fishery Bulletin 63(2).
samples:
  sardine: {run: trends, file: trends_sardine.yaml, figures: "Figures 1 to 7, 10, 14 to 17 and 25", sheets: 3}
  tabulated: {run: trends, file: sardine_deviations.csv, options: {pairs: "cpue:stock", simulations: 0}}
claims:
- claim: Cubic trend of the stock
  status: calibrated
  reason: Two values lost in the scan were fitted to these coefficients.
  from: {sample: sardine, table: trends, column: coefficient, series: stock}
  cells: [{equals: 5.079, power: 0}, {equals: 0.5475, power: 1}, {equals: -0.06670, power: 2}, {equals: 0.001497, power: 3}]
- claim: Cubic trend of year classes
  status: calibrated
  reason: Six values lost in the scan were fitted to these coefficients, and to the statistics below.
  from: {sample: sardine, table: trends, column: coefficient, series: year_class}
  cells: [{equals: 2.463, power: 0}, {equals: 0.6050, power: 1}, {equals: -0.06754, power: 2}, {equals: 0.001614, power: 3}]
- claim: Cubic trend of catch per effort, first three terms
  status: calibrated
  reason: Two of its 23 values were recovered from this trend.
  from: {sample: sardine, table: trends, column: coefficient, series: cpue}
  cells: [{equals: 693.76, power: 0}, {equals: -28.854, power: 1}, {equals: -0.034874, power: 2}]
- claim: Cubic trend of catch per effort, last term
  status: differs
  reason: The digits agree. The scan's minus sign is wrong, as the trend in Table 2 shows.
  from: {sample: sardine, table: trends, column: coefficient, series: cpue}
  cells: [{equals: -0.0047127, recipe: 0.00471268, power: 3}]
- claim: Table 1, trends and deviations
  status: calibrated
  reason: Eight values were fitted to the trends, and cells lost in the scan were recomputed from them.
  from: {sample: sardine, table: deviations}
  printed:
    table: table01_indices
    keys: {year: year}
    columns:
      stock_trend: {series: stock, column: trend}
      stock_deviation: {series: stock, column: deviation}
      year_class_trend: {series: year_class, column: trend}
      year_class_deviation: {series: year_class, column: deviation}
  except: [1935 stock_trend, 1935 stock_deviation]
  except_reason: The paper's own cubic gives 6.30 for this year.
- claim: Table 2, trend and deviations of catch per effort
  status: calibrated
  reason: Two values were recovered from this table's trend and deviation.
  from: {sample: sardine, table: deviations, series: cpue}
  printed: {table: table02_cpue, keys: {year: year}, columns: {cpue_trend: {column: trend}, cpue_deviation: {column: deviation}}}
- claim: Correlation of the deviations of stock and year class
  status: calibrated
  tolerance: 0.002
  reason: It was consulted in recovering the lost values. Without those years it is -0.714.
  from: {sample: sardine, table: correlations, x: stock, of: deviations}
  cells: [{equals: -0.699, column: r}, {below: 0.001, column: p_value}]
- claim: Slope of year class on stock
  status: calibrated
  reason: It picked the year classes of 1952 to 1954.
  from: {sample: tabulated, table: correlations, x: stock, of: values}
  cells: [{equals: -0.6774, column: slope}]
- claim: Intercept of year class on stock
  status: differs
  reason: The digits agree, but not the sign, which the paper or its scan has lost.
  from: {sample: tabulated, table: correlations, x: stock, of: values}
  cells: [{equals: 0.000136, recipe: -0.000136, column: intercept}]
- claim: Correlation and slope of stock on catch per effort
  status: reproduced
  from: {sample: tabulated, table: correlations, x: cpue, of: values}
  cells: [{equals: 0.822, column: r}, {equals: 0.011304, column: slope}]
- claim: Intercept of stock on catch per effort
  status: calibrated
  reason: It decided between two readings of 1938-39.
  from: {sample: tabulated, table: correlations, x: cpue, of: values}
  cells: [{equals: -0.0057656, column: intercept}]
- claim: Recruits per spawner on stock, and the parabola's r
  status: differs
  reason: One ratio lower by 0.31 in 1952-57 would explain it, so it is a slip in the paper or in the recovered values.
  from: {sample: sardine, table: recruits_per_spawner}
  cells:
  - {equals: 1.28867, recipe: 1.3219, column: intercept}
  - {equals: -0.12658, recipe: -0.1326, column: slope}
  - {equals: 0.539, column: parabola_r}
- claim: Figures 8 and 9, year classes as observed and as the parabola gives them
  status: unavailable
  reason: The figures are lost, and the text gives no number from them.
- claim: Table 3, correlations by period, all ports
  status: calibrated
  reason: Lost year classes were fitted to these.
  from: {sample: sardine, table: periods, x: stock}
  printed: {table: table03_period_correlations, keys: {first_year: first_year}, rows: {ports: all}, columns: {n: {column: n}, r: {column: r}}}
- claim: Table 3, significance by period, all ports
  status: differs
  reason: The paper seems to give the nearest tabulated level, and not one that is reached.
  from: {sample: sardine, table: periods, x: stock, column: p_value}
  cells: [{below: 0.001, first_year: 1932}, {below: 0.01, first_year: 1945}, {below: 0.1, first_year: 1952}]
- claim: Figure 14, the stock three years later correlates more strongly
  status: reproduced
  from: {sample: sardine, table: lags, x: stock, column: r}
  cells: [{above: 0.699, lag: 3}, {above: 0, label: over lag 0, formula: later + now, later: {lag: 3}, now: {lag: 0}}]
- claim: Figures 15 and 16, r is lowest for a cycle of twice the spawners' mean age
  status: reproduced
  tolerance: 0.5
  reason: The figures are lost, so the stock's make-up by age is assumed, from the paper's survival rates.
  from: {sample: sardine, table: cycles, column: r}
  cells:
  - {equals: 6, label: twice the mean age, table: feedback, column: 2*mean_age}
  - {equals: 0, tolerance: 0, label: lowest at 6 years, formula: six - lowest, six: {cycle_length: 6}, lowest: {reduce: min}}
- claim: Figure 16, the observed r needs a cycle of 8 to 10 years
  status: differs
  reason: With the assumed make-up of the stock, the observed correlations need about 6.5 to 8 years.
  from: {sample: sardine, table: cycles, column: r}
  cells: [{below: -0.699, recipe: -0.50, label: r for 9 years, cycle_length: 9}]
- claim: Figure 17, a cycle that dies away
  status: calibrated
  reason: The figure is lost. Its line is that of 1932-42, of which two year classes were fitted.
  from: {sample: sardine, table: feedback}
  cells: [{below: 1, column: amplitude_ratio}, {above: 2, column: cycle_length}, {above: 10, column: years_to_settle}]
- claim: Table 6, apparent survival, all ports
  status: calibrated
  reason: The catch at age was not printed, and was recovered from this table's counts where they are legible.
  from: {sample: sardine, table: survival, column: 100*survival}
  printed: {table: table06_survival, keys: {year: year}, rows: {ports: all, year: 1933..1939 or 1942 or 1949..1957}, columns: {survival_percent: {}}}
- claim: Table 6, the other seasons, San Pedro, and the trends of survival in Figure 25
  status: unavailable
  reason: The catch at age was not printed, and too many counts are lost in the scan to rebuild it or refit the trends.
- claim: Table 3, San Pedro; Table 5; Figures 11 to 13
  status: unavailable
  reason: The San Pedro indices were plotted but never printed.
- claim: Table 4 and Figures 20 to 24, the lagged correlations of catch and effort
  status: unavailable
  reason: The table is lost in the scan.
- claim: Survival of 109% from 2 to 3 annuli, and at later ages
  status: unavailable
  reason: The catch at age was not printed.
- claim: Figures 18 and 19, haddock
  status: unavailable
  reason: The data were plotted but never printed.
