# Prager and MacCall (1988), Table 2: the bulletin's catches, corrected for under-reporting.
program: vpa
title: Pacific mackerel, with unreported catch
catch: mackerel_catch.csv
ages: 1-5
method: murphy
m: 0.5
terminal_f: [0.5, 0.75, 1, 1, 1]
under_reporting: {1929-1947: 0.10, 1948-1949: 0.09, 1950-1951: 0.08, 1952-1957: 0.07, 1958-1961: 0.06, 1962-1969: 0.05}
