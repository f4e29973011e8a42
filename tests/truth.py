"""A stock whose truth is known, simulated one number at a time from the textbook equations."""

import math
from dataclasses import dataclass, field, replace

import numpy as np
from scipy.optimize import minimize_scalar


@dataclass(frozen=True)
class TrueStock:
    """Recruits are a S / (b + S), or a S exp(-b S), and arrive at the first age. The oldest two share a selectivity."""

    first_age: int = 1
    m: tuple = (0.8, 0.4, 0.3, 0.25, 0.2, 0.2)
    weight: tuple = (0.2, 0.5, 1.0, 1.5, 2.0, 2.6)
    catch_weight: tuple = (0.3, 0.7, 1.2, 1.7, 2.2, 2.7)
    maturity: tuple = (0, 0.4, 0.9, 1, 1, 1)
    selectivity: tuple = (0.05, 0.4, 1, 1, 1, 1)
    landed: tuple = (1,) * 6
    plus_group: bool = True
    f_before: float = 0.0
    m_before: float = 0.0
    model: str = "beverton-holt"
    a: float = 1200.0
    b: float = 300.0
    decline: tuple = field(default=(0,) * 6)  # of maturity with total biomass

    def but(self, **changes):
        return replace(self, **changes)

    @property
    def ages(self):
        return range(self.first_age, self.first_age + len(self.m))

    def recruits(self, spawners):
        return self.a * spawners * (math.exp(-self.b * spawners) if self.model == "ricker" else 1 / (self.b + spawners))

    def spawners(self, numbers, f):
        biomass = sum(n * w for n, w in zip(numbers, self.weight, strict=True))
        rows = zip(numbers, self.weight, self.maturity, self.decline, self.selectivity, self.m, strict=True)
        return sum(
            n * w * p * math.exp(-d * biomass - self.f_before * f * s - self.m_before * m) for n, w, p, d, s, m in rows
        )

    def caught(self, numbers, f):
        rows = zip(numbers, self.selectivity, self.m, strict=True)
        return [n * f * s / (f * s + m) * (1 - math.exp(-f * s - m)) for n, s, m in rows]

    def landings(self, numbers, f):
        return sum(c * w * k for c, w, k in zip(self.caught(numbers, f), self.catch_weight, self.landed, strict=True))

    def history(self, levels, luck=None):
        """Numbers [year, age] with one year more, catches [year, age], and each year's spawners and landings."""
        numbers = [[400 * math.exp(-0.6 * row) for row in range(len(self.m))]]
        spawners = [self.spawners(numbers[0], levels[0])] * (self.first_age + 1)
        for year, f in enumerate(levels):
            left = [n * math.exp(-f * s - m) for n, s, m in zip(numbers[-1], self.selectivity, self.m, strict=True)]
            older = [0.0, *left[:-2], left[-2] + left[-1] * self.plus_group]
            then = levels[min(year + 1, len(levels) - 1)]
            parents = spawners[-self.first_age] if self.first_age else self.spawners(older, then)
            older[0] = self.recruits(parents) * (1 if luck is None else luck[year])
            numbers.append(older)
            spawners.append(self.spawners(older, then))
        catch = [self.caught(n, f) for n, f in zip(numbers, levels, strict=False)]
        landings = [self.landings(n, f) for n, f in zip(numbers, levels, strict=False)]
        return np.array(numbers), np.array(catch), np.array(spawners[self.first_age : -1]), np.array(landings)

    def steady(self, f):
        """Spawners and landings after long enough at this F."""
        *_, spawners, landings = self.history([f] * 500)
        return spawners[-1], landings[-1]

    def msy(self):
        top = max(np.geomspace(0.02, 5, 12), key=lambda f: self.steady(f)[1])
        best = minimize_scalar(lambda f: -self.steady(f)[1], bounds=(top / 1.7, top * 1.7), options={"xatol": 1e-6})
        return best.x, -best.fun

    def catch_table(self, levels, luck=None):
        catch = self.history(levels, luck)[1]
        return {"year": range(2000, 2000 + len(levels))} | {f"age{a}": catch[:, n] for n, a in enumerate(self.ages)}

    def biology(self):
        """The settings of `vpa` that describe this stock."""
        rows = zip(self.ages, self.maturity, self.decline, strict=True)
        return {
            "m": list(self.m),
            "weights": list(self.weight),
            "catch_weights": list(self.catch_weight),
            "maturity": {age: {"maximum": p, "decline": d} if d else p for age, p, d in rows},
            "landed_fraction": list(self.landed),
            "f_before_spawning": self.f_before,
            "m_before_spawning": self.m_before,
            "plus_group": self.plus_group,
        }

    def assessment(self, levels):
        """Those settings, and ones that tell the truth of F."""
        oldest = {"method": "murphy"} if self.plus_group else {"pinned_f": [f or 1 for f in levels]}
        return self.biology() | oldest | {"terminal_f": [levels[-1] * s for s in self.selectivity]}

    def table(self, numbers=None):
        """A row for each age, as `refpoints`, `project` and `mse` take it."""
        names = ("m", "weight", "catch_weight", "maturity", "selectivity")
        ages = [f"{age}{'+' * (self.plus_group and age == self.ages[-1])}" for age in self.ages]
        columns = {"age": ages, "landed_fraction": self.landed} | {name: getattr(self, name) for name in names}
        columns |= {"f_before_spawning": self.f_before, "m_before_spawning": self.m_before}
        return columns | ({} if numbers is None else {"number": numbers})

    def curve(self, **more):
        return {"model": self.model, "parameters": {"a": self.a, "b": self.b}, **more}
