"""The `refpoints` program: its options, tables, pages and figures."""

import numpy as np

from fishsim.arrays import Floats
from fishsim.errors import Notes
from fishsim.figures import Chart, Series, Sheet
from fishsim.models.population.reference_points import HIGHEST_F, equilibrium, reference_points
from fishsim.programs import TABLE_OPTIONS, Option, Program
from fishsim.programs.refpoints.inputs import RefpointsInput, read_refpoints_input
from fishsim.results import Result, Table, columns, filled
from fishsim.writers.printer import heading, page_text, table_lines

STOCK_OPTIONS = (
    Option("plus_group", "", "The oldest age holds all older fish. [default: as the stock says, else not]"),
    Option("recruitment", "CURVE", "A saved fit, or a formula in SPOP that gives numbers at the first age."),
    Option("m", "M", "Natural mortality, in place of the stock's: one value, or one for each age."),
    Option("maturity", "P", "Maturity at each age, in place of the stock's."),
    Option("selectivity", "S", "Selectivity at each age, in place of the stock's."),
    Option("f_before_spawning", "P", "The share of F that comes before spawning."),
    Option("m_before_spawning", "P", "The share of M that comes before spawning."),
    *TABLE_OPTIONS,
)
_WHY_NONE = {
    "f0.1": "yield never flattens to a tenth of its first slope",
    "fmax": "yield per recruit keeps rising with F",
    "fmsy": "the steady yield has no peak",
    "fcrash": "no F carries the stock from renewing itself to dying out",
}


def _values(found: RefpointsInput, f: Floats) -> dict[str, Floats]:
    each, unfished = found.per_recruit(np.nan_to_num(f)), found.per_recruit(np.array(0.0))["spawning_biomass"]
    values = {
        f"{name}_per_recruit": each[key]
        for name, key in (
            ("yield", "yield"),
            ("catch", "catch"),
            ("spawners", "spawning_biomass"),
            ("biomass", "total_biomass"),
            ("eggs", "eggs"),
        )
    }
    values["share_of_unfished"] = each["spawning_biomass"] / (unfished or np.nan)
    if found.recruits:
        steady = equilibrium(found.per_recruit, found.recruits, np.nan_to_num(f))
        values |= {name: steady[name] for name in ("yield", "spawning_biomass", "recruits")}
    return {"f": f} | {name: np.where(np.isnan(f), np.nan, column) for name, column in values.items()}


def run(found: RefpointsInput, notes: Notes) -> Result:
    points = reference_points(found.per_recruit, found.top_selectivity, found.shares, found.recruits)
    reasons = {name: _WHY_NONE.get(name, "spawners never fall so low") for name, f in points.items() if np.isnan(f)}
    for name, reason in reasons.items():
        notes.warn(None, f"{name} does not exist: {reason} (up to F = {HIGHEST_F / found.top_selectivity:g})")
    named = {"unfished": 0.0, **points}
    reach = 1.5 * np.nanmax(
        [0.4 / found.top_selectivity, *(points.get(name, np.nan) for name in ("f0.1", "fmax", "fmsy", "f30"))]
    )
    step = float(f"{reach / 50:.0e}")
    grid = np.array(found.grid) if found.grid else (step * np.arange(round(reach / step) + 1)).round(12)
    remarks = np.array(
        [f"does not exist: {reasons[name]}" if name in reasons else None for name in named], dtype=object
    )
    tables = {
        "reference_points": columns(
            name=np.array(list(named), dtype=object),
            **_values(found, np.array(list(named.values()))),
            note=remarks,
        ),
        "curves": columns(**_values(found, grid)),
    }
    return Result("refpoints", tables, lambda: _pages(found, tables), lambda: _figures(found, tables))


def _pages(found: RefpointsInput, tables: dict[str, Table]) -> str:
    lines = heading("Reference points", found.title, *found.details)
    return page_text(
        lines + [line for name, table in tables.items() for line in table_lines(name.replace("_", " "), filled(table))]
    )


def _figures(found: RefpointsInput, tables: dict[str, Table]) -> list[Sheet]:
    points, top = tables["reference_points"], tables["curves"]["f"].max()
    curves = _values(found, np.linspace(0, top, 300))
    shares = tuple(f"f{share:g}" for share in found.shares)
    panels = []
    for name, label, marks in (
        ("yield_per_recruit", "Yield per recruit", ("f0.1", "fmax")),
        ("spawners_per_recruit", "Spawning biomass per recruit", shares),
        ("eggs_per_recruit", "Eggs per recruit", ()),
        ("yield", "Steady yield", ("fmsy", "fcrash", "f0.1")),
        ("spawning_biomass", "Steady spawning biomass", ("fmsy", "fcrash", "f0.1")),
    ):
        if name in curves and not np.isnan(curves[name]).all():
            rows = [row for row, point in enumerate(points["name"]) if point in marks and points["f"][row] <= top]
            marked = [
                Series(
                    points["f"][[r]],
                    points[name][[r]],
                    f"{points['name'][r].capitalize()} = {points['f'][r]:.3g}",
                    "points",
                )
                for r in rows
            ]
            panels.append(
                Chart(label, "Fishing mortality", label, [Series(curves["f"], curves[name], colour=7), *marked])
            )
    return [Sheet(found.title, panels)]


PROGRAM = Program(
    read_refpoints_input,
    run,
    "samples/atlantic_at_age.csv",
    (
        Option(
            "spawner_percent",
            "P,P",
            "Find F at these percentages of unfished spawners. [default: 20,30,35,40,50]",
            joins=True,
        ),
        Option("f", "F,F", "The values of F to tabulate.", joins=True),
        *STOCK_OPTIONS,
    ),
)
