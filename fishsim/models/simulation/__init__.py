"""Stochastic simulations with their risks, and the monthly model of stocks and fleets."""
