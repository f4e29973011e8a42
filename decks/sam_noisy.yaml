# A simulated stock, which is no real one. Its catches at age have a CV of 25%, and noisy/truth.csv has the truth.
program: sam
title: Simulated stock
units: tonnes
catch: noisy
plus_group: true
mean_f_ages: 3-6
