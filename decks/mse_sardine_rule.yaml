# A rule like the Pacific sardine's: the catch is a fraction of the biomass above a cutoff, and the fraction follows the
# mean temperature of the last three years. The stock, its curve and the rule's numbers are made up.
program: mse
title: A pelagic stock, and a rule that follows the temperature
units: tonnes
stock: pelagic_at_age.csv
recruitment: REC=12000*SPOP/(200000+SPOP)*EXP(0.6*(SST-16))
sigma: 0.5
environment: [pelagic_sst.csv, pelagic_scenarios.csv]
start_cv: 0.2
ssb_cv: 0.3
blim: 150000
rule: CATCH=MIN(0.7,MAX(0.05,fraction+slope*(MEAN(SST,3)-16)))*MAX(0,BIOMASS-cutoff)
rule_parameter:
  cutoff: 150000
  slope: [0, 0.2]
  fraction: 0.1:0.6:0.1
replicates: 500
