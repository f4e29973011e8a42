"""How Fmsy and MSY move with the environment, as steady states of the curve with the environment held still."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from fishsim.answers import amount
from fishsim.models.population.recruitment import Curve
from fishsim.models.population.reference_points import Function, PerRecruit, equilibrium, reference_points
from fishsim.programs.common.environment.outlook import Outlook

Row = dict[str, Any]
_STEPS = 9


class SteadyStates(NamedTuple):
    curve: Curve
    per_recruit_under: Callable[[Function], PerRecruit]  # since maturity may depend on the steady biomass
    top_selectivity: float

    def at(self, environment: Mapping[str, float]) -> Row:
        """A stock that dies out even unfished has no Fmsy, and an MSY of 0."""
        recruits = self.curve.in_environment(environment).in_typical_year
        per_recruit = self.per_recruit_under(recruits)
        points = reference_points(per_recruit, self.top_selectivity, (), recruits)
        steady = equilibrium(per_recruit, recruits, np.array([0.0, np.nan_to_num(points["fmsy"])]))
        unfished, at_msy = steady["spawning_biomass"]
        is_unknown = np.isnan(points["fmsy"]) and unfished > 0
        return {
            "fmsy": float(points["fmsy"]),
            "msy": np.nan if is_unknown else float(steady["yield"][1]),
            "ssb_at_fmsy": np.nan if is_unknown else float(at_msy),
            "unfished_ssb": float(unfished),
            "fcrash": float(points["fcrash"]),
        }

    def by_series(self, outlook: Outlook) -> list[Row]:
        """Each term over its past range, with any others at their means."""
        climate = outlook.as_observed
        means = outlook.mean_environment()
        rows = []
        for variable, name in climate.variables.items():
            course = climate.courses[name]
            if len(course.departures):
                past = course.past_values
                for value in np.linspace(past.min(), past.max(), _STEPS).tolist():
                    rows.append({"series": name, "value": value} | self.at(means | {variable: value}))
        return rows

    def by_scenario(self, outlook: Outlook, periods: Sequence[range]) -> list[Row]:
        """At each period's mean of each term. A scenario that does not change with time has one row, and no years."""
        rows = []
        outlook = outlook.where(has_scatter=False)
        if not outlook.changes_with_time:
            outlook = outlook.in_steady_state()
            periods = [outlook.years(1)]
        for climate in outlook.climates:
            for years in periods:
                means = {name: float(climate.expected(name, years).mean()) for name in climate.variables.values()}
                row: Row = {"scenario": climate.name}
                if outlook.changes_with_time:
                    row |= {"first_year": years[0], "last_year": years[-1]}
                steady = self.at({variable: means[name] for variable, name in climate.variables.items()})
                rows.append(row | {f"mean_{name}": mean for name, mean in means.items()} | steady)
        return rows


def steady_state_words(row: Row, units: str | None) -> str:
    if not row["unfished_ssb"] > 0:
        return "the stock dies out even with no fishing"
    if np.isnan(row["fmsy"]):
        return "the steady yield has no peak"
    return f"Fmsy is {row['fmsy']:.3g} and MSY is {amount(row['msy'], units)}"
