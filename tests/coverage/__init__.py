"""Law 4: a stated probability is true. `python -m tests.coverage` counts how often, on simulated stocks."""
