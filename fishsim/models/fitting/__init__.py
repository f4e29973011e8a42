"""Formulas, least squares, spawner-recruit fits, and the statistics of time series."""
