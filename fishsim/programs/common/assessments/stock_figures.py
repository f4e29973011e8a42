"""The figures of an assessed stock: biomass, fishing mortality, recruitment and catch."""

import numpy as np

from fishsim.figures import Bubbles, Chart, Panel, Series
from fishsim.models.population.history import History
from fishsim.tables import Table, filled, groups, rows_where


def mean_f_label(history: History) -> str:
    return f"Mean F, ages {history.mean_f_ages[0]}-{history.mean_f_ages[-1]} (per year)"


def stock_panels(history: History, tables: dict[str, Table], units: str, provisional: str) -> list[Panel]:
    """`provisional` is the legend of the year classes that the summary marks so."""
    years = tables["summary"]["year"]
    mortality = [Series(years, tables["summary"]["mean_f"], colour=0), *interval_series(tables, "mean_f")]
    catch = np.nan_to_num(history.catch_number.T)
    return [
        _biomass(tables, units),
        Chart("Fishing mortality", "Year", mean_f_label(history), mortality, name="fishing_mortality"),
        _recruitment(tables, provisional),
        Bubbles("Catch at age, in numbers", "Year", "Age (years)", years, np.array(history.ages), catch, "catch"),
    ]


def retrospective_panels(tables: dict[str, Table], column: str, label: str) -> list[Panel]:
    runs = groups(tables.get("retrospective", {}), "peel")
    series = [Series(rows["year"], rows[column], f"Data to {rows['year'][-1]}") for rows in runs.values()]
    return [Chart("Retrospective runs", "Year", label, series, name="retrospective")] if series else []


def _recruitment(tables: dict[str, Table], legend: str) -> Chart:
    years, recruits = tables["summary"]["year"], tables["summary"]["recruits"]
    age, is_provisional = int(tables["summary"]["recruit_age"][0]), tables["summary"]["provisional"]
    series = [Series(years, recruits, style="bars", colour=0), *interval_series(tables, "recruits", age, 7)]
    if is_provisional.any():
        provisional = np.where(is_provisional, recruits, np.nan)
        series.append(Series(years, provisional, legend, "bars", colour=4))
    return Chart("Recruitment", "Year class", f"Number at age {age}, in the catch's units", series, name="recruitment")


def interval_series(tables: dict[str, Table], name: str, years_back: int = 0, colour: int = 0) -> list[Series]:
    if not (rows := rows_where(tables.get("intervals", {}), name=name)):
        return []
    years = rows["year"][: -years_back or None]
    low, high = rows["lower_95"][years_back:], rows["upper_95"][years_back:]
    return [Series(years, low, "95% interval", "ranges" if name == "recruits" else "band", high, colour)]


def _biomass(tables: dict[str, Table], units: str) -> Chart:
    summary = filled(tables["summary"])
    years, labels = summary["year"], {"spawning_biomass": "Spawning biomass", "total_biomass": "Total biomass"}
    series = [Series(years, summary[name], label) for name, label in labels.items() if name in summary]
    if not series:
        numbers = [Series(years, summary["total_number"])]
        return Chart("Abundance", "Year", "Number, in the catch's units", numbers, name="abundance")
    if spread := tables.get("uncertainty"):
        low, high = (np.maximum(spread["spawning_biomass"] + sign * spread["sd"], 0) for sign in (-1, 1))
        series.append(Series(years, low, "One standard deviation", "band", high, colour=0))
    return Chart(
        "Biomass", "Year", f"Biomass ({units})", series + interval_series(tables, "spawning_biomass"), name="biomass"
    )
