# A rule on a survey alone, with no assessment. The catch follows the ratio of the last two indices to the three before,
# times a precautionary multiplier, and is cut further when the latest index is under a trigger.
program: mse
title: Simulated stock, and a rule on its spring survey
stock: simulated_assessed.yaml
blim: 36000
years: 30
burn_in: 5
rule: CATCH=multiplier*LAST_CATCH*MEAN(SPRING_TRAWL,2)/MEAN(SPRING_TRAWL,3,5)*MIN(1,SPRING_TRAWL/trigger)
rule_parameter:
  trigger: [150, 250]
  multiplier: [0.9, 0.95, 1]
max_increase: 0.2
replicates: 500
