format: 1
program: claims
citation: >
  Parrish, R. H., and A. D. MacCall. 1978. Climatic variation and exploitation in the Pacific mackerel fishery.
  California Department of Fish and Game, Fish Bulletin 167.
samples:
  cohort: {run: vpa, file: vpa_parrish.yaml, figures: Figure 7 (with the weights of 1929-38 throughout)}
  free: {run: vpa, file: mackerel_catch.csv, options: {method: murphy, m: 0.5, terminal_f: "0.25,0.5,0.75,1,1,1", ages: 0-5}}
  squares: {run: vpa, file: vpa_least_squares.yaml}
  curves: {run: recruit, file: recruit_mackerel.yaml, figures: Figures 8 to 10 and 12 to 14}
  recent: {run: recruit, file: mackerel_biomass.csv, options: {years: 1946-1968}}
  screen: {run: recruit, file: recruit_screen.yaml}
  transport: {run: recruit, file: recruit_transport.yaml, figures: Figures 17 and 19B}
  ricker_deck: {run: bmdp3r, file: bmdp3r_ricker.dat}
  cushing_deck: {run: bmdp3r, file: bmdp3r_cushing.dat}
  isoe: {run: isoe, file: isoe_mackerel.dat, figures: Figures 20 and 21}
  rates: {run: quotae, file: quotae_exploitation.dat, options: {recruitment: ricker-nonlinear}, figures: Figure 22}
  ricker_linear: {run: quotae, file: quotae_exploitation.dat, options: {recruitment: ricker-linear}}
  cushing_linear: {run: quotae, file: quotae_exploitation.dat, options: {recruitment: cushing-linear}}
  cushing: {run: quotae, file: quotae_exploitation.dat, options: {recruitment: cushing-nonlinear}}
  no_levels: {run: quotae, file: quotae_no_levels.yaml, figures: Figure 23A}
  high_level: {run: quotae, file: quotae_high_level.yaml}
  california: {run: quotae, file: quotae_california.dat, options: {recruitment: ricker-nonlinear}, figures: Figure 23B}
  history: {run: quotae, file: quotae_transport.dat, figures: Figures 25 to 27}
  settled:
    run: quotae
    file: quotae_exploitation.yaml
    options:
      recruitment: ricker-nonlinear
      runs: >-
        [{first_year: 1931, years: 100, last_age_at_recruitment: 4, density_dependent_maturity: true, natural_mortality: 0.5,
        quota_basis: total_biomass, first_quota_proportion: 0, quota_proportion_step: 0.2, quota_proportion_count: 3, annual_output: all},
        {density_dependent_maturity: false}]
      ages: >-
        [{age: 1, biomass: 203532, proportion_spawning: 0.26, annual_growth: 1.649, growth_to_capture: 1.316},
        {age: 2, biomass: 214703, proportion_spawning: 0.77, annual_growth: 1.508, growth_to_capture: 1.207},
        {age: 3, biomass: 72230, proportion_spawning: 0.88, annual_growth: 1.282, growth_to_capture: 1.143},
        {age: 4, biomass: 53521, proportion_spawning: 1, annual_growth: 1.2, growth_to_capture: 1.103},
        {age: 5, biomass: 64945, proportion_spawning: 1, annual_growth: 1.146, growth_to_capture: 1.076},
        {age: 6, biomass: 0, proportion_spawning: 1, annual_growth: 1.109, growth_to_capture: 1.057}]
claims:
- claim: Tables 1 to 4 and 6, and Figures 1, 3 and 4, the tag returns, catches, otolith readings, larvae and lengths
  status: unavailable
  reason: They sum up records that were never printed. The cohort analysis takes Table 6 as its data.
- claim: Table 5, age composition by NORMSEP and by otoliths
  status: unavailable
  reason: The length frequencies that NORMSEP separated were never printed, and nor were the otolith readings.
- claim: Figure 2, the share of yearlings that spawn against total biomass
  status: unavailable
  reason: The three points behind the curve were plotted but never printed. The samples take its equation as an input.
- claim: Figure 5, the growth curve of 1933-34
  status: unavailable
  reason: The otolith readings were plotted but never printed. Table 8 takes its two constants as inputs.
- claim: Table 7, length and weight in May
  status: reproduced
  from: {sample: squares, table: growth}
  printed: {table: table07_growth, keys: {age: age}, rows: {month: May}, columns: {length_mm: {column: length}, weight_g: {column: weights}}}
- claim: Table 7, length and weight in October
  status: reproduced
  from: {sample: squares, table: growth}
  printed: {table: table07_growth, keys: {age: age}, rows: {month: Oct}, columns: {length_mm: {column: catch_length}, weight_g: {column: catch_weights}}}
- claim: Table 8, Z from mean length
  status: reproduced
  from: {sample: cohort, table: mortality_checks, column: value, name: z_from_mean_length}
  printed: {table: table08_length_z, keys: {year: case}, columns: {z: {}}}
- claim: Table 9, effort
  status: reproduced
  tolerance: 0.6
  from: {sample: cohort, table: mortality_checks, column: value, name: effort}
  printed: {table: table09_effort, keys: {year: case}, columns: {effort: {}}}
- claim: Table 9, Z
  status: reproduced
  tolerance: 0.001
  from: {sample: cohort, table: mortality_checks, column: value, name: z}
  printed: {table: table09_effort, keys: {year: case}, columns: {z: {}}}
- claim: Section 2.4, M from Z against effort
  status: reproduced
  tolerance: 0.01
  from: {sample: cohort, table: mortality_checks, column: value}
  cells:
  - {equals: 0.95, name: m_from_z_on_effort}
  - {equals: 0.32, name: m_from_effort_on_z}
- claim: Table 10, M from tagging and from comparative studies
  status: unavailable
  reason: These are taken from other papers. Its other two rows sum up Tables 8 and 9, which are checked above.
- claim: Table 11, F of 1967 and 1968 under three terminal values
  status: reproduced
  tolerance: 0.004
  from: {sample: cohort, table: sensitivity, column: mean_f}
  printed:
    table: table11_terminal_f
    keys: {year: year}
    rows: {year: 1967..1968}
    columns: &three_starts {f_start_0_5: {terminal_f: 0.5}, f_start_1_0: {terminal_f: 1}, f_start_1_5: {terminal_f: 1.5}}
- claim: Table 11, F of 1966 under three terminal values
  status: calibrated
  tolerance: 0.004
  reason: The catches of 1966 were lost in the scan and inferred from Table 13, which prints the same analysis.
  from: {sample: cohort, table: sensitivity, column: mean_f}
  printed: {table: table11_terminal_f, keys: {year: year}, rows: {year: 1966}, columns: *three_starts}
  except: [1966 f_start_0_5]
  except_reason: Probably misprinted; the other two columns of that year agree.
- claim: Table 12, rate of convergence
  status: reproduced
  tolerance: 3.5
  reason: The table is approximate, and its simulation is not described. This is the effect of a small error.
  from: {sample: cohort, table: mortality_checks, column: value, name: convergence_percent}
  printed: {table: table12_convergence, keys: {f: case}, columns: {convergence_percent: {}}}
- claim: Table 13, F of 1939-68
  status: calibrated
  reason: >
    The catches of 1966 were inferred from this table, and six of its own cells were corrected by the equation under test.
  tolerance: 0.002
  from: {sample: free, table: fishing_mortality, column: value}
  printed:
    table: table13_f
    keys: {year: year}
    rows: {year: 1939..1968}
    across: age
  except: [1939 age0, 1955 age2, 1968 age4plus]
  except_reason: The cell for 1939 repeats its neighbour. That of 1955 may be misread, and 1968 rests on very small catches.
- claim: Table 13, F of 1929-38
  status: calibrated
  tolerance: 0.002
  reason: The printed F of ages 4 and up is imposed in 1934 and 1938.
  from: {sample: cohort, table: fishing_mortality, column: value}
  printed: {table: table13_f, keys: {year: year}, rows: {year: 1929..1938}, across: age}
- claim: Table 13, F of 1938 by the method as described
  status: differs
  reason: The printed chain breaks here and in 1934. The other tables carry the printed values, so it is no scanning error.
  from: {sample: free, table: fishing_mortality, column: value, age: 4}
  cells: [{equals: 0.715, recipe: 0.675, year: 1938}]
- claim: Table 13, the row for 1928
  status: unavailable
  reason: It is the authors' guess; no catch at age lies behind it.
- claim: Table 13, exploitation rate
  status: calibrated
  tolerance: 0.001
  reason: The seasons before 1939 rest on the two imposed values of F.
  from: {sample: cohort, table: summary, column: exploitation_rate}
  printed: {table: table13_f, keys: {year: year}, rows: {year: 1929..1969}, columns: {exploitation_rate: {}}}
- claim: Table 13, F of the scoop fleet
  status: calibrated
  tolerance: 0.01
  reason: The seasons before 1939 rest on the two imposed values of F.
  from: {sample: cohort, table: fleets, column: f, fleet: scoop}
  printed: {table: table13_f, keys: {year: year}, columns: {f_scoop: {}}}
  except: [1943 f_scoop]
  except_reason: The two fleets of that season do not add up to its F.
- claim: Table 14, biomass at age, 1929-38
  status: calibrated
  tolerance: 2%
  reason: The weights were recovered from this table. They are not those of Table 7, although the text says so.
  from: {sample: cohort, table: biomass, column: value}
  printed:
    table: table14_biomass
    keys: {year: year}
    rows: {year: 1929..1938}
    across: age
  except: [1929 age3]
  except_reason: A slip in the original, which its totals carry.
- claim: Table 14, total and spawning biomass, 1929-38
  status: calibrated
  tolerance: 2%
  reason: From the recovered weights, with maturity at age 1 falling with total biomass.
  from: {sample: cohort, table: summary}
  printed:
    table: table14_biomass
    keys: {year: year}
    rows: {year: 1929..1938}
    columns: {total_biomass: {column: total_biomass}, spawning_biomass: {column: spawning_biomass}}
- claim: Table 14, biomass from 1939
  status: unavailable
  reason: The weights change every season and were never printed. The fits below take this table as their data.
- claim: Section 3.1, the least-squares cohort method
  status: unavailable
  reason: Neither its results nor its weights were printed. vpa_least_squares.yaml runs the method as described.
- claim: Table 15, spawning success
  status: reproduced
  tolerance: 0.002
  reason: Its standard error is the standard deviation. The last digit is lost to Table 14's unresolved cells.
  from: {sample: curves, table: periods}
  printed:
    table: table15_spawning_success
    keys: {period: period}
    columns: {n_years: {column: n}, mean_ln_r_over_p: {column: mean_ln_r_over_p}, standard_error: {column: sd_ln_r_over_p}}
- claim: Table 15, mean age, and spawning biomass of 1928-45
  status: reproduced
  from: {sample: curves, table: periods}
  cells:
  - {equals: 3.21, period: 1928-1945, column: mean_age}
  - {equals: 2.65, period: 1946-1968, column: mean_age}
  - {equals: 286, period: 1928-1945, column: mean_spawners/1000}
- claim: Table 15, spawning biomass of 1946-68
  status: differs
  reason: Table 14 does not give it. The text repeats the figure, so it is no scanning error.
  from: {sample: curves, table: periods, column: mean_spawners/1000}
  cells: [{equals: 106, recipe: 70.1, period: 1946-1968}]
- claim: Table 15, ratio of the variances
  status: differs
  reason: The printed ratio is that of the two printed deviations, whose last digits differ.
  from: {sample: curves, table: periods, column: sd_ln_r_over_p}
  cells: [{equals: 3.575, recipe: 3.584, formula: (a/b)**2, a: {period: 1946-1968}, b: {period: 1928-1945}}]
- claim: Table 17, linear fits
  status: reproduced
  tolerance: 0.1%
  from: {sample: curves, table: transformed, column: estimate}
  cells:
  - {equals: -0.67752, model: ricker, parameter: intercept}
  - {equals: 0.50787, model: ricker, parameter: intercept, column: EXP(estimate)}
  - {equals: -2.14e-6, model: ricker, parameter: P}
  - {equals: 2.0948, model: cushing, parameter: intercept}
  - {equals: 8.1238, model: cushing, parameter: intercept, column: EXP(estimate)}
  - {equals: 0.72888, model: cushing, parameter: ln(P)}
  - {equals: 6.1961, model: beverton-holt, parameter: intercept}
  - {equals: 3.0821e-6, model: beverton-holt, parameter: P}
- claim: Table 17, nonlinear Ricker and Cushing
  status: reproduced
  tolerance: 0.1%
  from: {sample: curves, table: estimates, column: estimate}
  cells:
  - {equals: 0.88093, model: ricker, parameter: a}
  - {equals: 2.53e-6, model: ricker, parameter: b}
  - {equals: 1069.9, model: cushing, parameter: a}
  - {equals: 0.36187, model: cushing, parameter: b}
  - {equals: 0.88093, sample: ricker_deck, parameter: P1}
  - {equals: -2.53e-6, sample: ricker_deck, parameter: P2}
  - {equals: 1069.9, sample: cushing_deck, parameter: P1}
  - {equals: 0.36187, sample: cushing_deck, parameter: P2}
- claim: Table 17, Clark's curves
  status: reproduced
  tolerance: 0.1%
  from: {sample: curves, table: estimates, column: estimate}
  cells:
  - {equals: 2435.4, model: clark-cushing, parameter: a}
  - {equals: 0.29910, model: clark-cushing, parameter: b}
  - {equals: 0.85112, model: clark-ricker, parameter: a}
  - {equals: -3501, model: clark-ricker, parameter: c}
- claim: Table 17, two coefficients of Clark's curves
  status: differs
  reason: The first is probably misprinted. The second is poorly determined, and moves with Table 14's unresolved cells.
  from: {sample: curves, table: estimates, column: estimate}
  cells:
  - {equals: 2.42e-6, recipe: 2.481e-6, model: clark-ricker, parameter: b}
  - {equals: 7524.3, recipe: 7512.8, model: clark-cushing, parameter: c}
- claim: Table 17, r squared
  status: reproduced
  from: {sample: curves, table: fits, column: r2}
  cells:
  - {equals: 0.297, table: transformed, model: cushing}
  - {equals: 0.002, table: transformed, model: beverton-holt}
  - {equals: 0.068, table: transformed, model: ricker}
  - {equals: 0.057, table: transformed, model: ricker, column: r2_of_recruits}
  - {equals: 0.166, model: cushing}
  - {equals: 0.236, model: ricker}
  - {equals: 0.170, model: clark-cushing}
  - {equals: 0.237, model: clark-ricker}
- claim: Table 17, F
  status: reproduced
  from: {sample: curves, table: fits, column: f_statistic}
  cells:
  - {equals: 16.49, table: transformed, model: cushing}
  - {equals: 0.09, table: transformed, model: beverton-holt}
  - {equals: 2.85, table: transformed, model: ricker}
  - {equals: 7.78, model: cushing}
  - {equals: 12.06, model: ricker, tolerance: 0.1%}
  - {equals: 5.90, model: clark-ricker}
- claim: Table 17, two values of F
  status: differs
  reason: Neither follows from the r squared printed beside it, which gives 2.36 and 3.89.
  from: {sample: curves, table: fits, column: f_statistic}
  cells:
  - {equals: 2.31, table: transformed, model: ricker, column: f_of_recruits}
  - {equals: 4.39, model: clark-cushing}
- claim: Table 18, upwelling
  status: reproduced
  from: {sample: screen, table: screen, column: with_ln_r}
  cells:
  - {equals: 0.458, name: upwelling_may_jul}
  - {equals: 0.319, name: upwelling_may_jul_prorated}
  - {equals: 0.575, name: upwelling_apr_jun}
  - {equals: 0.713, name: upwelling_apr_jun_prorated}
- claim: Table 18, offshore divergence
  status: differs
  reason: The indices on the bulletin's own cards do not give these, in any three months.
  from: {sample: screen, table: screen, column: with_ln_r}
  cells:
  - {equals: 0.528, recipe: 0.581, name: divergence_may_jul}
  - {equals: 0.610, recipe: 0.506, name: divergence_may_jul_prorated}
  - {equals: 0.486, recipe: 0.549, name: divergence_apr_jun}
  - {equals: 0.584, recipe: 0.313, name: divergence_apr_jun_prorated}
- claim: Table 18, the other six rows; Table 19, the three sea level models
  status: unavailable
  reason: The series of sea level, pressure, temperature and wind were never printed.
- claim: Section 4.3.1, spawning success against sea surface temperature; Figures 15 and 16
  status: unavailable
  reason: The series of temperature, sea level, pressure, wind and cloud were never printed.
- claim: Figures 17 to 19, the monthly correlations with transport, the wind stress curl, and recruitment as predicted
  status: unavailable
  reason: The plots are lost in the scan, and only the two series at 30 N were printed. Figures 17 and 19B are redrawn from those.
- claim: Table 19, Ricker transport
  status: reproduced
  tolerance: 1%
  from: {sample: transport, table: estimates, column: estimate, model: ricker}
  cells:
  - {equals: 0.97815, parameter: a}
  - {equals: 3.77e-5, parameter: b}
  - {equals: 0.020787, parameter: upwelling}
  - {equals: 0.0039065, parameter: divergence}
  - {equals: 0.756, table: fits, column: r2}
  - {equals: 19.59, table: fits, column: f_statistic}
- claim: Table 19, Cushing transport
  status: reproduced
  tolerance: 1%
  reason: The multiplier moves with the exponent of P, and has a tolerance of 9%.
  from: {sample: transport, table: estimates, column: estimate, model: cushing}
  cells:
  - {equals: 43577000, parameter: a, tolerance: 9%}
  - {equals: -0.84881, parameter: b}
  - {equals: 0.02350, parameter: upwelling}
  - {equals: 0.00469, parameter: divergence}
  - {equals: 0.676, table: fits, column: r2}
  - {equals: 13.31, table: fits, column: f_statistic}
- claim: Section 6.1, linear Ricker of 1946-68
  status: reproduced
  from: {sample: recent, table: estimates, column: estimate}
  cells: [{equals: 1.123, parameter: a}, {equals: 1.69e-5, parameter: b}]
- claim: Section 4.2, unfished spawning biomass per recruit
  status: reproduced
  from: {sample: isoe, table: per_recruit, column: spawning_biomass/1000, natural_mortality: 0.5, age_at_recruitment: 1}
  cells: [{equals: 3.845, exploitation_rate: 0}]
- claim: Figures 7 to 9, 12 and 13, the plots of biomass, spawning success and the fitted curves
  status: unavailable
  reason: The plots are lost in the scan. They are redrawn from Tables 14 and 17, whose numbers are checked above.
- claim: Figure 14, the equilibrium points of the Ricker and Cushing curves
  status: unavailable
  reason: The figure is lost, and the text does not quote them. With its factor of 3.845 they are 482 and 461 million pounds.
- claim: Figure 14, the equilibrium is lower when maturity at age 1 depends on density
  status: reproduced
  reason: >
    This holds QUOTAE's unfished stock with that maturity against the same with a constant 0.26. Both lie above the
    figure's own equilibrium, since QUOTAE has a plus group and the deck's growth of 1.508 at age 2.
  from: {sample: settled, table: annual, column: spawning_biomass, year: 2030, age_at_recruitment: 1, quota_proportion: 0}
  cells: [{below: 1, label: ratio of the two, formula: a/b, a: {run: 1}, b: {run: 2}}]
- claim: Figure 20A, yield per recruit is greatest from age 1, at the highest F
  status: reproduced
  reason: The figure is lost, so only the text's account is tested. A rate of 0.51 is an F of 0.98.
  from: {sample: isoe, table: per_recruit, column: yield, natural_mortality: 0.5}
  cells:
  - {above: 1, label: over lower F, formula: a/b, a: {age_at_recruitment: 1, exploitation_rate: 0.51}, b: {exploitation_rate: 0..0.48, reduce: max}}
  - {above: 1, label: over later ages, formula: a/b, a: {age_at_recruitment: 1, exploitation_rate: 0.51}, b: {age_at_recruitment: 2..6, reduce: max}}
- claim: Figure 20B, spawning biomass per recruit is then under a quarter of the unfished
  status: reproduced
  from: {sample: isoe, table: per_recruit, column: spawning_biomass, natural_mortality: 0.5, age_at_recruitment: 1}
  cells: [{below: 0.25, label: share of unfished, formula: a/b, a: {exploitation_rate: 0.51}, b: {exploitation_rate: 0}}]
- claim: Figure 21, an unfished cohort's biomass peaks while it is a yearling
  status: reproduced
  reason: It is the same at the first and second birthdays, and lower from then on, so it peaks between them.
  from: {sample: isoe, table: unfished, column: biomass, natural_mortality: 0.5}
  cells:
  - {equals: 1.00, label: age 2 over age 1, formula: a/b, a: {age: 2}, b: {age: 1}}
  - {below: 1, label: later ages over age 1, formula: a/b, a: {age: 3..11, reduce: max}, b: {age: 1}}
- claim: Figure 22, the linear fits give most above age 4, at low rates
  status: reproduced
  from: {sample: ricker_linear, table: policies, column: final_yield, reduce: max}
  cells:
  - {above: 1, label: "Ricker, age 5 over the rest", formula: a/b, a: {age_at_recruitment: 5}, b: {age_at_recruitment: 1..4}}
  - {above: 1, label: "Ricker, rates to 0.2 over the rest", formula: a/b, a: {quota_proportion: 0..0.2}, b: {quota_proportion: 0.25..1}}
  - {above: 1, label: "Cushing, age 5 over the rest", formula: a/b, a: {sample: cushing_linear, age_at_recruitment: 5}, b: {sample: cushing_linear, age_at_recruitment: 1..4}}
  - {above: 1, label: "Cushing, rates to 0.2 over the rest", formula: a/b, a: {sample: cushing_linear, quota_proportion: 0..0.2}, b: {sample: cushing_linear, quota_proportion: 0.25..1}}
- claim: Figure 22, from age 1 the linear fits give most at rates of 0.15 to 0.3
  status: differs
  reason: Both peak at 0.10, as the restored program does. The range fits the nonlinear curves, which peak at 0.2 and 0.3.
  from: {sample: ricker_linear, table: policies, column: final_yield, age_at_recruitment: 1, reduce: max}
  cells:
  - {above: 1, recipe: 0.94, label: "Ricker, best in that range over 0.10", formula: a/b, a: {quota_proportion: 0.15..0.3}, b: {quota_proportion: 0.1}}
  - {above: 1, recipe: 0.95, label: "Cushing, best in that range over 0.10", formula: a/b, a: {sample: cushing_linear, quota_proportion: 0.15..0.3}, b: {sample: cushing_linear, quota_proportion: 0.1}}
- claim: Figure 22, the nonlinear Cushing curve gives over 60 million pounds at ages 3 and 4, and most there
  status: reproduced
  from: {sample: cushing, table: policies, column: final_yield/1000}
  cells:
  - {above: 60, label: least at rates from 0.25, age_at_recruitment: 3..4, quota_proportion: 0.25..1, reduce: min}
  - {above: 1, label: over the other ages, formula: a/b, a: {age_at_recruitment: 3..4, reduce: max}, b: {age_at_recruitment: 1..2 or 5, reduce: max}}
- claim: Figure 22, best steady yields, in millions of pounds
  status: reproduced
  reason: They need the deck's growth of 1.508 at age 2, which is a slip for 1.413.
  from: {sample: rates, table: policies, column: final_yield/1000}
  cells:
  - {equals: 69, label: best at age 1, age_at_recruitment: 1, reduce: max}
  - {equals: 69, label: age 1 at 0.2, age_at_recruitment: 1, quota_proportion: 0.2}
  - {above: 94, label: age 4 at 0.25, age_at_recruitment: 4, quota_proportion: 0.25}
- claim: Figure 22, the nonlinear Ricker curve gives over 80 million pounds at age 4, at rates above 0.2
  status: reproduced
  from: {sample: rates, table: policies, column: final_yield/1000, reduce: min}
  cells: [{above: 80, label: least, age_at_recruitment: 4, quota_proportion: 0.25..1}]
- claim: Figure 22, the same at age 3
  status: differs
  reason: The text speaks of an age between 3 and 4. At 3 the yield falls below 80 at high rates, as in the restored program.
  from: {sample: rates, table: policies, column: final_yield/1000, reduce: min}
  cells: [{above: 80, recipe: 67.8, label: least, age_at_recruitment: 3, quota_proportion: 0.25..1}]
- claim: Section 5.3, yields vary by less than 0.001% from the 90th year to the 100th
  status: reproduced
  reason: Two policies are tested, on the nonlinear Ricker curve.
  from: {sample: settled, table: annual, column: yield, run: 1, year: 2020..2030}
  cells:
  - {below: 0.001, label: age 1 at 0.2, formula: 100*(a/b-1), a: {age_at_recruitment: 1, quota_proportion: 0.2, reduce: max}, b: {age_at_recruitment: 1, quota_proportion: 0.2, reduce: min}}
  - {below: 0.001, label: age 4 at 0.4, formula: 100*(a/b-1), a: {age_at_recruitment: 4, quota_proportion: 0.4, reduce: max}, b: {age_at_recruitment: 4, quota_proportion: 0.4, reduce: min}}
- claim: Section 5.3, extinction at age 1 and rates above 0.6
  status: reproduced
  from: {sample: rates, table: policies, column: final_yield/1000, age_at_recruitment: 1}
  cells: [{equals: 0, label: yield, quota_proportion: 0.65..1, reduce: max}]
- claim: Figure 23B, steady yields under the California rule
  status: calibrated
  reason: The sublegal proportion is not printed. These need 0; with the deck's 0.1 the last two are 73.0 and 94.3.
  from: {sample: california, table: policies, column: final_yield/1000}
  printed: {table: figure23b_yields, keys: {1: age_at_recruitment}, across: quota_proportion}
- claim: Figure 23A, without quota levels the yield from ages 1 and 2 is depressed above 0.5, and is greatest at age 4
  status: reproduced
  reason: The figure is lost, so only the text's account is tested.
  from: {sample: no_levels, table: policies, column: final_yield, reduce: max}
  cells:
  - {below: 1, label: age 1 over Figure 23B's, formula: a/b, a: {age_at_recruitment: 1, quota_proportion: 0.55..1, reduce: mean}, b: {sample: california, age_at_recruitment: 1, quota_proportion: 0.55..1, reduce: mean}}
  - {below: 1, label: age 2 over Figure 23B's, formula: a/b, a: {age_at_recruitment: 2, quota_proportion: 0.55..1, reduce: mean}, b: {sample: california, age_at_recruitment: 2, quota_proportion: 0.55..1, reduce: mean}}
  - {above: 1, label: age 4 over the other ages, formula: a/b, a: {age_at_recruitment: 4, quota_proportion: 0.4..1}, b: {age_at_recruitment: 1..3 or 5}}
- claim: Figures 23C and 23D
  status: unavailable
  reason: Their quota levels stood only in the figure, which the scan has lost.
- claim: Section 5.4, mean yields of 10 to 15 million pounds with an upper quota level of 80
  status: differs
  tolerance: 2.5
  reason: The lower quota level is not given. With California's, the restored program too goes up to 18.5.
  from: {sample: high_level, table: policies, column: mean_yield/1000}
  cells: [{equals: 12.5, label: least, reduce: min}, {equals: 12.5, recipe: 18.5, label: most, reduce: max}]
- claim: Figure 25, without quota levels the yield is less past age 3, at proportions above 0.3
  status: reproduced
  reason: The figure is lost, so only the text's account is tested, on the mean yields of 1946-68.
  from: {sample: history, table: annual, column: yield, year: 1946..1968, reduce: mean}
  cells:
  - {below: 1, label: "age 4 over ages 1 to 3, at 0.35 to 0.45", formula: a/b, a: {run: 4, quota_proportion: 0.35..0.45, age_at_recruitment: 4}, b: {run: 4, quota_proportion: 0.35..0.45, age_at_recruitment: 1..3}}
  - {below: 1, label: "age 5 over ages 1 to 3, at 0.35 to 0.45", formula: a/b, a: {run: 4, quota_proportion: 0.35..0.45, age_at_recruitment: 5}, b: {run: 4, quota_proportion: 0.35..0.45, age_at_recruitment: 1..3}}
  - {below: 1, label: "age 4 over ages 1 to 3, at 0.5 to 0.95", formula: a/b, a: {run: 3, quota_proportion: 0.5..0.95, age_at_recruitment: 4}, b: {run: 3, quota_proportion: 0.5..0.95, age_at_recruitment: 1..3}}
  - {below: 1, label: "age 5 over ages 1 to 3, at 0.5 to 0.95", formula: a/b, a: {run: 3, quota_proportion: 0.5..0.95, age_at_recruitment: 5}, b: {run: 3, quota_proportion: 0.5..0.95, age_at_recruitment: 1..3}}
- claim: Figure 25, two of its four sets of quota levels
  status: unavailable
  reason: The deck has California's levels and none. The other two stood only in the figure, which the scan has lost.
- claim: Section 5.5, Figures 26 and 27, the transport model yields more at a proportion of 0.7 than under the three options with quota levels
  status: reproduced
  reason: The figures are lost, so only the text's account is tested, on the mean yields of 1946-68.
  from: {sample: history, table: annual, column: yield, year: 1946..1968, reduce: mean}
  cells:
  - {above: 1, label: 26A over 26B, formula: a/b, a: {run: 3, age_at_recruitment: 1, quota_proportion: 0.7}, b: {run: 1, age_at_recruitment: 1, quota_proportion: 0.3}}
  - {above: 1, label: 26A over 27A, formula: a/b, a: {run: 3, age_at_recruitment: 1, quota_proportion: 0.7}, b: {run: 1, age_at_recruitment: 2, quota_proportion: 0.4}}
  - {above: 1, label: 26A over 27B, formula: a/b, a: {run: 3, age_at_recruitment: 1, quota_proportion: 0.7}, b: {run: 2, age_at_recruitment: 4, quota_proportion: 0.5}}
- claim: Section 5.5, Figures 26 and 27, the stock falls in the late 1960s under every option, and with no fishing
  status: reproduced
  reason: The text gives no numbers. For the transport model, the spawning biomass of 1967 and 1968 is held against the lowest of 1946-64.
  from: {sample: history, table: annual, column: spawning_biomass}
  cells:
  - {below: 1, label: Figure 26A, formula: a/b, a: {run: 3, age_at_recruitment: 1, quota_proportion: 0.7, year: 1967..1968, reduce: max}, b: {run: 3, age_at_recruitment: 1, quota_proportion: 0.7, year: 1946..1964, reduce: min}}
  - {below: 1, label: Figure 26B, formula: a/b, a: {run: 1, age_at_recruitment: 1, quota_proportion: 0.3, year: 1967..1968, reduce: max}, b: {run: 1, age_at_recruitment: 1, quota_proportion: 0.3, year: 1946..1964, reduce: min}}
  - {below: 1, label: Figure 27A, formula: a/b, a: {run: 1, age_at_recruitment: 2, quota_proportion: 0.4, year: 1967..1968, reduce: max}, b: {run: 1, age_at_recruitment: 2, quota_proportion: 0.4, year: 1946..1964, reduce: min}}
  - {below: 1, label: Figure 27B, formula: a/b, a: {run: 2, age_at_recruitment: 4, quota_proportion: 0.5, year: 1967..1968, reduce: max}, b: {run: 2, age_at_recruitment: 4, quota_proportion: 0.5, year: 1946..1964, reduce: min}}
  - {below: 1, label: no fishing, formula: a/b, a: {run: 4, age_at_recruitment: 1, quota_proportion: 0, year: 1967..1968, reduce: max}, b: {run: 4, age_at_recruitment: 1, quota_proportion: 0, year: 1946..1964, reduce: min}}
- claim: Section 5.5, the fall goes lower at high exploitation rates
  status: reproduced
  reason: This is the transport model's spawning biomass in 1968.
  from: {sample: history, table: annual, column: spawning_biomass, year: 1968}
  cells:
  - {below: 1, label: 26A over 26B, formula: a/b, a: {run: 3, age_at_recruitment: 1, quota_proportion: 0.7}, b: {run: 1, age_at_recruitment: 1, quota_proportion: 0.3}}
  - {below: 1, label: 26B over no fishing, formula: a/b, a: {run: 1, age_at_recruitment: 1, quota_proportion: 0.3}, b: {run: 4, age_at_recruitment: 1, quota_proportion: 0}}
- claim: Section 5.5, Figures 26 and 27, the yields of the two sea level models
  status: unavailable
  reason: The yields that the text quotes by year are theirs, and their environmental series were never printed.
- claim: Section 6.1, the compensatory terms of the nonlinear Ricker and the transport model
  status: reproduced
  reason: They follow from the refitted curves. That of the transport model at 20 has the tolerance of its coefficient in Table 19.
  from: {sample: curves, table: estimates, model: ricker, parameter: b}
  cells:
  - {equals: 0.951, label: Ricker at 20, column: EXP(-20000*estimate)}
  - {equals: 0.881, label: Ricker at 50, column: EXP(-50000*estimate)}
  - {equals: 0.776, label: Ricker at 100, column: EXP(-100000*estimate)}
  - {equals: 0.603, label: Ricker at 200, column: EXP(-200000*estimate)}
  - {equals: 0.363, label: Ricker at 400, column: EXP(-400000*estimate)}
  - {equals: 0.219, label: Ricker at 600, column: EXP(-600000*estimate)}
  - {equals: 0.470, label: transport at 20, sample: transport, column: EXP(-20000*estimate), tolerance: 1%}
  - {equals: 0.152, label: transport at 50, sample: transport, column: EXP(-50000*estimate)}
  - {equals: 0.023, label: transport at 100, sample: transport, column: EXP(-100000*estimate)}
  - {equals: 0.0005, label: transport at 200, sample: transport, column: EXP(-200000*estimate)}
  - {equals: 0.0000003, label: transport at 400, sample: transport, column: EXP(-400000*estimate)}
- claim: Section 6.1, the compensatory term of the transport model at 600 million pounds
  status: differs
  reason: A zero is missing in print or in the scan; the printed coefficient itself gives 1.5e-10.
  from: {sample: transport, table: estimates, model: ricker, parameter: b}
  cells: [{equals: 0.0000000015, column: EXP(-600000*estimate), label: transport at 600}]
- claim: Section 6.1, the environment of 1969-75 as the transport model sees it
  status: unavailable
  reason: Prorating the indices needs the spawners' ages, which are not known for those years.
- claim: Section 6.1, mean yields of the transport model
  status: calibrated
  reason: The span is inferred. These are means over the deck's 30 years; over the text's 1946-68 they are 16.6 and 19.9.
  from: {sample: history, table: policies, column: mean_yield/1000, run: 1}
  cells:
  - {equals: 16, age_at_recruitment: 1, quota_proportion: 0.3}
  - {equals: 19, age_at_recruitment: 2, quota_proportion: 0.4}
- claim: Figure 24 and Table 20, yields of the sea level model
  status: unavailable
  reason: Its environmental series were never printed.
