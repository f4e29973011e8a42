"""Stocks by year and age that are simulated here season by season, and written as FLR exports them."""

import itertools

import numpy as np
import pytest
from scipy.optimize import brentq

import fishsim

AGES, YEARS = range(1, 6), range(2001, 2013)
M = np.array([0.5, 0.3, 0.2, 0.2, 0.2])
SELECTIVITY = np.array([0.2, 0.6, 1, 1, 1])
WEIGHT = np.array([0.1, 0.4, 0.8, 1.2, 1.7])
MATURITY = np.array([0, 0.5, 1, 1, 1])
STATED = {"plus_group": True, "mean_f_ages": "3-4"}


def simulated(fished=(1.0,), plus_group=True, size=1.0, level=0.5, first_season=0):
    """Rows of (slot, age, year, season, value), and the survivors. `fished` has each season's share of F."""
    rows, numbers = [], size * 1000 * np.exp(-0.6 * np.arange(5))
    for year in YEARS:
        numbers[0] = 0
        for season, share in enumerate(fished):
            if season == first_season:
                numbers[0] = size * 1000 * (1.3 + np.sin(year))
            f, m = (level + 0.1 * np.cos(year)) * share * SELECTIVITY, M / len(fished)
            slots = {"stock.n": numbers, "harvest": f, "m": m, "stock.wt": WEIGHT, "mat": MATURITY * (season == 0)}
            slots["catch.n"] = numbers * f / (f + m) * (1 - np.exp(-f - m))
            rows += [(slot, age, year, season + 1, own[age - 1]) for slot, own in slots.items() for age in AGES]
            numbers = numbers * np.exp(-f - m)
        numbers = np.r_[0, numbers[:-2], numbers[-2] + numbers[-1] * plus_group]
    return rows, numbers


def export(write, *parts, axis="area", units=None):
    lines = [f"slot,age,year,{axis},season,data,units"]
    for number, rows in enumerate(parts, 1):
        for slot, age, year, season, value in rows:
            lines.append(f"{slot},{age},{year},{number},{season},{value},{(units or {}).get(slot, 'NA')}")
    return write("stock.csv", "\n".join(lines).replace("nan", "NA"))


def changed(rows, slot, change, years=YEARS):
    return [(*row[:4], change(row) if row[0] == slot and row[2] in years else row[4]) for row in rows]


def forecast(path, **settings):
    return fishsim.run("project", path, f=0.3, years=1, **settings)


def survivors(result):
    return result.tables["numbers"]["value"][1:5]


def f40(result):
    points = result.tables["reference_points"]
    return points["f"][list(points["name"]).index("f40")]


def f40_by_hand(plus_group):
    def spawners(f):
        z = M + f * SELECTIVITY
        alive = np.exp(-np.r_[0, z.cumsum()[:-1]])
        alive[-1] /= 1 - np.exp(-z[-1]) if plus_group else 1
        return alive @ (WEIGHT * MATURITY)

    return brentq(lambda f: spawners(f) - 0.4 * spawners(0), 0, 5)


@pytest.mark.parametrize("first_season", [0, 2])
def test_seasons_are_added_up(write, first_season):
    rows, expected = simulated((0.25,) * 4, first_season=first_season)
    result = forecast(export(write, rows), **STATED)
    assert survivors(result) == pytest.approx(expected[1:])
    assert result.warnings == []


def test_fishing_in_one_season_is_warned_of_with_its_effect(write):
    (warning,) = forecast(export(write, simulated((1, 0, 0, 0))[0]), **STATED).warnings
    assert "its fishing is so seasonal that the same F over a whole year takes 0.9" in warning


@pytest.mark.parametrize("program", ["project", "vpa"])
def test_one_season_is_never_taken_for_a_year(write, program):
    settings = {"project": {"f": 0.3}, "vpa": {"terminal_f": 0.5}}[program]
    with pytest.raises(fishsim.InputError, match="one season's M, F and catch are no year's"):
        fishsim.run(program, export(write, simulated((0.5, 0.5))[0]), where="season=1", **STATED, **settings)


@pytest.mark.parametrize(("axis", "fished"), list(itertools.product(["area", "unit"], [(1,), (0.5, 0.5)])))
def test_areas_and_sexes_keep_their_survivors(write, axis, fished):
    north, south = simulated(fished), simulated(fished, size=2, level=0.2)
    result = forecast(export(write, north[0], south[0], axis=axis), **STATED)
    assert survivors(result) == pytest.approx((north[1] + south[1])[1:])


def test_iterations_are_draws_and_no_assessment_takes_several(write):
    path = export(write, *(simulated(size=size)[0] for size in (1, 2, 4)), axis="iter")
    result = forecast(path, **STATED)
    assert survivors(result) == pytest.approx(simulated(size=2)[1][1:])
    assert result.tables["percentiles"]["spawning_biomass_p95"] == pytest.approx(
        4 * simulated()[1] @ (WEIGHT * MATURITY)
    )
    with pytest.raises(fishsim.InputError, match="differs between 3 iterations.*--where iter=1"):
        fishsim.run("vpa", path, terminal_f=0.5)


@pytest.mark.parametrize("units", ["hr", "NA"])
@pytest.mark.parametrize("kind", ["of the first numbers", "of those alive"])
def test_a_harvest_rate_is_not_f(write, units, kind):
    def rate(row):
        f, z = row[4], row[4] + M[row[1] - 1]
        return f / z * (1 - np.exp(-z)) if kind == "of the first numbers" else 1 - np.exp(-f)

    rows, expected = simulated()
    result = forecast(export(write, changed(rows, "harvest", rate), units={"harvest": units}), **STATED)
    assert survivors(result) == pytest.approx(expected[1:])
    assert result.warnings == []


def test_mortality_that_the_numbers_contradict_is_warned_of(write):
    rows = changed(simulated()[0], "harvest", lambda row: row[4] / 2)
    warnings = forecast(export(write, rows), **STATED).warnings
    assert "above its F + M" in warnings[0]
    assert "times its recorded catch" in warnings[1]


@pytest.mark.parametrize("plus_group", [True, False])
def test_numbers_that_show_the_kind_of_the_oldest_age_settle_it(write, plus_group):
    result = fishsim.run("refpoints", export(write, simulated(plus_group=plus_group)[0]), mean_f_ages="3-4")
    assert f40(result) == pytest.approx(f40_by_hand(plus_group))
    assert result.warnings == []


def test_a_plus_group_that_was_sized_from_its_catch_is_one_with_both_values(write):
    rows = changed(simulated()[0], "stock.n", lambda row: row[4] * (0.4 + 0.1 * np.sin(row[2]) if row[1] == 5 else 1))
    result = fishsim.run("refpoints", export(write, rows), mean_f_ages="3-4")
    assert f40(result) == pytest.approx(f40_by_hand(True))
    assert f"F40% is {f40_by_hand(True):.3g}, and would otherwise be {f40_by_hand(False):.3g}" in result.warnings[-1]


def test_a_cohort_analysis_gives_both_values_too(write):
    path = export(write, simulated()[0])
    settings = {"terminal_f": 0.5, "oldest_f_ages": "3-3", "mean_f_ages": "3-4"}
    with_one = fishsim.run("vpa", path, plus_group=True, **settings)
    value = f40(fishsim.run("refpoints", with_one))
    assert any(
        f"would otherwise be {value:.4g}" in warning for warning in fishsim.run("vpa", path, **settings).warnings
    )


@pytest.mark.parametrize("slot", ["mat", "stock.wt", "m", "harvest", "stock.n"])
@pytest.mark.parametrize("code", [np.nan, -9])
def test_a_gap_in_years_that_are_not_used_stops_nothing(write, slot, code):
    rows, expected = simulated()
    path = export(write, changed(rows, slot, lambda row: code, (2003, 2004)))
    result = forecast(path, **STATED)
    assert survivors(result) == pytest.approx(expected[1:])
    assert "there is no spawning biomass for 2003-2004" in result.warnings[0]
    assert 2003 not in fishsim.run("recruit", path).tables["predictions"]["year"]
    assert np.isfinite(fishsim.run("mse", path, f=0.3, replicates=5, **STATED).tables["rules"]["ssb_p50"]).all()


def test_a_gap_in_the_years_that_are_averaged_names_others_that_serve(write):
    path = export(write, changed(simulated()[0], "mat", lambda row: np.nan, (2012,)))
    with pytest.raises(fishsim.InputError, match="maturity for 2012, age 1, is missing.*--biology-years 2009-2011"):
        fishsim.run("refpoints", path, **STATED)
    assert f40(fishsim.run("refpoints", path, biology_years="2009-2011", **STATED)) == pytest.approx(f40_by_hand(True))


def test_a_share_just_above_one_runs_and_a_percentage_does_not(write):
    rows = simulated()[0]
    path = export(write, changed(rows, "mat", lambda row: 1.0008 * row[4]))
    result = fishsim.run("refpoints", path, **STATED)
    assert f40(result) == pytest.approx(f40_by_hand(True))
    assert any("maturity above 1 (up to 1.0008)" in note for note in result.notes)
    assert any("are clipped to 1" in note for note in fishsim.run("vpa", path, terminal_f=0.5, **STATED).notes)
    with pytest.raises(fishsim.InputError, match="the maturity for 2001, age 2, must be at most 1, but is 50"):
        fishsim.run("refpoints", export(write, changed(rows, "mat", lambda row: 100 * row[4])), **STATED)


def test_placeholders_for_discards_do_not_make_them_landings(write):
    rows = simulated()[0]
    caught = [row for row in rows if row[0] == "catch.n"]
    rows += [("landings.n", *row[1:4], 0.6 * row[4]) for row in caught]
    rows += [("discards.n", *row[1:4], 0.001) for row in caught]
    table = forecast(export(write, rows), **STATED).tables["projection"]
    assert table["landings"] == pytest.approx(0.6 * table["catch"])


def test_a_gap_in_the_landings_has_the_share_of_the_years_around(write):
    rows = simulated()[0]
    rows += [
        ("landings.n", *row[1:4], 0.6 * row[4] if row[2] < 2011 else np.nan) for row in rows if row[0] == "catch.n"
    ]
    path = export(write, rows)
    for stock in (path, fishsim.run("vpa", path, terminal_f=0.5, **STATED)):
        table = forecast(stock, **STATED).tables["projection"]
        assert table["landings"] == pytest.approx(0.6 * table["catch"])
    assert "in 2011-2012 some of the catch has no landings or discards" in forecast(path, **STATED).warnings[0]


def spawning_in(rows, shares):
    """With these shares of the mature fish spawning as each season starts; and their SSB in the last year."""
    rows = changed(rows, "mat", lambda row: MATURITY[row[1] - 1] * shares(row[2])[row[3] - 1])
    last = [row for row in rows if row[0] == "stock.n" and row[2] == YEARS[-1]]
    return rows, sum(n * (WEIGHT * MATURITY)[age - 1] * shares(year)[season - 1] for _, age, year, season, n in last)


def last_ssb(path):
    return fishsim.run("refpoints", path, **STATED).tables["last_year"]["spawning_biomass"][0]


def test_spawning_that_moves_or_is_spread_over_seasons_all_counts(write):
    rows = simulated((0.25,) * 4)[0]
    moved = spawning_in(rows, lambda year: (1, 0, 0, 0) if year < 2006 else (0, 0, 1, 0))
    spread = spawning_in(rows, lambda year: (0.1, 0, 0.9, 0))
    early = spawning_in(rows, lambda year: (1, 0, 0, 0))
    for own, ssb in (moved, spread):
        assert last_ssb(export(write, own)) == pytest.approx(ssb)
    assert last_ssb(export(write, moved[0], early[0], axis="unit")) == pytest.approx(moved[1] + early[1])


def test_numbers_of_the_first_season_alone_are_enough(write):
    rows = changed(simulated((0.25,) * 4)[0], "stock.n", lambda row: row[4] if row[3] == 1 else np.nan)
    assert forecast(export(write, rows), **STATED).warnings == []


def test_a_share_of_f_that_comes_from_the_catch_is_warned_of(write):
    rows = spawning_in(simulated((0.25,) * 4)[0], lambda year: (0, 0, 1, 0))[0]
    path = export(write, [row for row in rows if row[0] not in ("stock.n", "harvest")])
    assert "judged from the catch" in fishsim.check("vpa", path, terminal_f=0.5, **STATED).warnings[0]


def test_a_closed_area_leaves_no_f40(write):
    rows = simulated()[0]
    closed = changed(changed(rows, "harvest", lambda row: 0), "catch.n", lambda row: 0)
    assert (
        "never reached when their spawners are added up" in forecast(export(write, rows, closed), **STATED).warnings[-1]
    )


def test_labels_that_the_numbers_contradict_are_warned_of(write):
    rows = simulated()[0]
    assert "fit it as F" in forecast(export(write, rows, units={"harvest": "hr"}), **STATED).warnings[0]
    in_grams = rows + [("catch.wt", *row[1:4], 1000 * row[4]) for row in rows if row[0] == "stock.wt"]
    assert "1000 times its stock weights" in forecast(export(write, in_grams), **STATED).warnings[0]
    path = export(write, simulated(plus_group=False)[0])
    path.write_text(path.read_text().replace(",5,20", ",5+,20"))
    assert "its numbers follow the age below alone" in forecast(path, mean_f_ages="3-4").warnings[0]
