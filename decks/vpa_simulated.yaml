# A simulated stock, which is no real one. simulated/truth.csv has what the assessment should find.
program: vpa
title: Simulated stock
units: tonnes
catch: simulated/index.txt
plus_group: true
mean_f_ages: 3-6
method: xsa
xsa: {fse: 1.5, qage: 5, shk_yrs: 3, shk_ages: 3, tspower: 0, tsrange: 100}
