"""The files of the state-space model that SAM has: model.cfg, and tables of weights and starting values."""
