"""A stock and its year: catch, growth, maturity, recruitment, equilibria and projections."""
