# Anderson and Overholtz (1978), Figure 10. Grams.
program: refpoints
title: Northwest Atlantic mackerel, Beverton and Holt
beverton_holt: {asymptotic_weight: 735, k: 0.25, t0: -1.9, m: 0.3, age_at_recruitment: 0, age_at_capture: 2, last_age: 12}
