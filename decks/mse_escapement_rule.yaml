# An escapement rule for a short-lived stock. Fishing takes a share 1 - exp(-F) of the fish that would otherwise be left,
# so an F of ln(SSB / escapement) takes the surplus. The cap keeps a large overestimate from bringing a large F.
program: mse
title: A pelagic stock, and an escapement rule
units: tonnes
stock: pelagic_at_age.csv
recruitment: REC=12000*SPOP/(200000+SPOP)
sigma: 0.7
ssb_cv: 0.3
f_cv: 0.212
f_phi: 0.423
blim: 150000
rule: F=MIN(cap,MAX(0,LN(SSB/escapement)))
rule_parameter:
  escapement: [200000, 300000, 400000]
  cap: [0.4, 0.6, 0.9, 1.5]
replicates: 500
