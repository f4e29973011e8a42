# MacGregor (1964), Tables 1 to 3 and 6.
# The data come from a damaged scan, and each value keeps its status: `read` from the scan; `derived` from its printed
# trend and deviation; or `fitted`, that is, CALIBRATED to the paper's own statistics. The last two are model-derived.
program: trends
title: Pacific sardine, 1932-1957
data: sardine_indices.csv
units: {stock: billions of fish, year_class: billions of fish, cpue: tons a boat-month}
doubtful: fitted
pairs: ["stock:year_class", "cpue:stock"]
degree: 3
decimals: {stock: 2, year_class: 2, cpue: 0}  # the paper correlated the deviations as it tabulated them
lags: [-2, 5]
periods: [1932-1942, 1945-1950, 1952-1957]
catch_at_age: sardine_catch.csv  # millions, by differences from Table 6, which gives no more ages
# A cohort's catch at each age over that a year before. 1.09 is the paper's; 0.42 is ASSUMED from the mean of Table 6.
catch_ratios: {2: 1.09, 3-7: 0.42}
