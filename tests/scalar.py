"""A quota simulation one number at a time, written from the equations, to hold the kernels against."""

import math

from scipy.optimize import brentq


def solve_f(rate, m):
    if rate < 1e-200 or rate >= 1:
        return math.inf if rate >= 1 else 0.0
    return brentq(lambda f: f / (f + m) * -math.expm1(-f - m) - rate, 1e-300, 1e18, xtol=1e-15, maxiter=500)


def simulate(ages, rule, years, recruit, seen=lambda year: 1.0, taken=lambda year: 1.0):
    """Each year's (spawners, catch, total). `ages` has rows of biomass, maturity, growth, growth to capture."""
    biomass, maturity, growth, to_capture = (list(column) for column in zip(*ages, strict=True))
    history, guard = [], min(sum(biomass) / 1000, 1) or 1
    for year in range(years):
        total = sum(biomass)
        if rule.get("density"):
            maturity[0] = 0.54 * math.exp(-7.1709e-6 * total)
        spawners = sum(b * p for b, p in zip(biomass, maturity, strict=True))
        basis = (spawners, total, sum(biomass[:2]))[rule.get("basis", 0)] * seen(year)
        quota = rule["lower_share"] * (min(max(basis, rule["lower"]), rule["upper"]) - rule["lower"])
        quota = (quota + rule["share"] * max(basis - rule["upper"], 0)) * taken(year)
        entry = rule["entry"] - 1
        weights = [b * g for b, g in zip(biomass, to_capture, strict=True)]
        small, legal = sum(weights[:entry]) + 0.1 * guard, sum(weights[entry:]) + 0.01 * guard
        undersized = min(rule["sublegal"] * quota, small / 2) if entry else 0
        rates = [undersized / small] * entry + [min((quota - undersized) / legal, 1)] * (len(ages) - entry)
        history.append((spawners, sum(r * w for r, w in zip(rates, weights, strict=True)), total))
        survival = {rate: math.exp(-rule["m"] - solve_f(rate, rule["m"])) for rate in set(rates)}
        left = [b * g * survival[r] for b, g, r in zip(biomass, growth, rates, strict=True)]
        biomass = [recruit(year, spawners), *left[:-2], left[-2] + left[-1]]
    return history
