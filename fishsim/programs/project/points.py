"""The reference points that are given to `project`, as settings or in the file that `mse --ices --save` writes."""

import numpy as np

from fishsim.answers import amount, span
from fishsim.errors import InputError, Notes
from fishsim.formats import POINTS_KIND
from fishsim.models.assessment.assessed import AssessedStock
from fishsim.models.population.stock import Stock
from fishsim.programs.project.settings import POINTS, POINTS_OF_SSB
from fishsim.readers.declarations import Settings
from fishsim.readers.settings import Node, Section
from fishsim.readers.tables.labels import plain_name
from fishsim.readers.yaml_file import read_yaml, top_section

_IN_ORDER = (("fmsy_lower", "fmsy"), ("fmsy", "fmsy_upper"), ("blim", "bpa"), ("blim", "btrigger"))
_FAR = 100  # a factor beyond which a biomass is not in the stock's units


class GivenPoints:
    """A setting comes before the file. One that is never asked for is then said to have no effect."""

    def __init__(self, section: Settings, stock: Stock, notes: Notes) -> None:
        self._section = section
        self._notes = notes
        self._saved = Section({}, section.place)
        if "reference_points" in section:
            self._saved = _read_file(section["reference_points"], stock, notes)

    def __contains__(self, name: str) -> bool:
        return name in POINTS and (name in self._section or name in self._saved)

    def _node(self, name: str) -> Node:
        return self._section[name] if name in self._section else self._saved[name]

    def __getitem__(self, name: str) -> float:
        return self._node(name).number(self._section.bounds(name))

    def all(self, assessed: AssessedStock) -> dict[str, float]:
        points = {name: self[name] for name in POINTS if name in self}
        for lower, higher in _IN_ORDER:
            if points.get(lower, -np.inf) > points.get(higher, np.inf):
                doubt = f"{lower} is {points[lower]:g}, which is above the {higher} of {points[higher]:g}"
                self._notes.warn(self._node(lower).place, f"{doubt}; check both")
        stock = assessed.stock
        ssb = float(stock.spawning_biomass(stock.number, 0.0))
        seen = np.r_[ssb, assessed.history.spawning_biomass() if assessed.history else []]
        for name in (name for name in POINTS_OF_SSB if points.get(name)):
            if not np.nanmin(seen) / _FAR < points[name] < np.nanmax(seen) * _FAR:
                doubt = f"{name} is {amount(points[name])}, where the SSB is about {amount(ssb, stock.units)}"
                self._notes.warn(self._node(name).place, f"{doubt}; give it in the stock's own units")
        return points


def _read_file(node: Node, stock: Stock, notes: Notes) -> Section:
    source = node.source()
    if not source.is_yaml:
        raise InputError(source.place, "expected the YAML file that mse --ices --save writes")
    saved = top_section(read_yaml(source, notes), POINTS_KIND, ("title", "units", "mean_f_ages", *POINTS))
    if "mean_f_ages" in saved and stock.mean_f_ages:
        first, last = saved["mean_f_ages"].span()
        if range(first, last + 1) != stock.mean_f_ages:
            problem = f"these values of F are means over the ages {first}-{last}, and the stock's over"
            saved["mean_f_ages"].fail(f"{problem} {span(stock.mean_f_ages)}; give --mean-f-ages {first}-{last}")
    if stock.units and plain_name(saved.line("units", stock.units)) != plain_name(stock.units):
        doubt = f"these biomasses are in {saved.line('units', '')}, and the stock's in {stock.units}"
        notes.warn(saved["units"].place, f"{doubt}; if those differ, give --btrigger, --bpa and --blim")
    if title := saved.line("title", ""):
        notes.note(source.place, f"its reference points were found for {title}")
    return saved
