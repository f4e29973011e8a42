# Rules on F for the simulated stock, with and without a trigger. stock.csv holds its true numbers and F.
program: mse
title: Simulated stock
units: tonnes
stock: simulated/stock.csv
mean_f_ages: 3-6
recruitment: bootstrap
blim: 36000  # the corner of a hockey stick
f: 0:1.2:0.05
btrigger: [0, 50000]
f_cv: 0.212
f_phi: 0.423
replicates: 200
