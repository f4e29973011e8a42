"""A history's series and means, worked by hand."""

from dataclasses import replace

import numpy as np
import pytest

from fishsim.models.population.history import History, Window, carried_on

LN2 = np.log(2)
HISTORY = History.of(
    range(2000, 2002),
    range(1, 4),
    True,
    range(2, 4),
    number=np.array([[100.0, 60, 20], [80, 40, 16]]),
    f=np.array([[0.1, 0.1, 0.3], [0, LN2, LN2]]),
    m=np.full((2, 3), LN2),
    weight=np.array([[1.0, 2, 4], [3, 4, 6]]),
    maturity=np.array([[0, 0.5, 1], [0, 0.5, 1]]),
    catch_number=np.ones((2, 3)),
)
BOTH_YEARS = Window(HISTORY.years, HISTORY.years)


def test_mean_f_is_plain_or_weighted_by_numbers():
    assert HISTORY.mean_f() == pytest.approx([0.2, LN2])
    assert replace(HISTORY, weights_mean_f=True).mean_f() == pytest.approx([(6 + 6) / 80, LN2])


def test_spawning_biomass_is_counted_at_the_time_of_spawning():
    assert HISTORY.spawning_biomass() == pytest.approx([60 + 80, 80 + 96])
    late = replace(HISTORY, f_before_spawning=np.ones((2, 3)), m_before_spawning=np.ones((2, 3)))
    assert late.spawning_biomass()[1] == pytest.approx((80 + 96) / 4)


def test_the_stock_has_the_survivors_and_the_means():
    stock = HISTORY.stock(BOTH_YEARS)
    assert stock.number == pytest.approx([0, 40, 10 + 4])
    assert stock.weight == pytest.approx([2, 3, 5])
    assert (stock.year, stock.status_quo_f) == pytest.approx((2002, (0.2 + LN2) / 2))


def test_selectivity_is_a_ratio_of_means_or_a_mean_of_ratios():
    assert HISTORY.selectivity(HISTORY.years) == pytest.approx(np.array([0.1, 0.1 + LN2, 0.3 + LN2]) / (0.2 + LN2))
    assert replace(HISTORY, pools_years=False).selectivity(HISTORY.years) == pytest.approx([0.25, 0.75, 1.25])


def test_a_later_year_has_its_own_biology_and_the_years_after_it_the_means():
    later = replace(HISTORY, later={"weight": np.array([[5.0, 6, 8]])})
    stock = later.stock(BOTH_YEARS)
    assert stock.in_year(0).weight == pytest.approx([5, 6, 8])
    assert stock.in_year(1).weight == pytest.approx([2, 3, 5])
    assert later.stock(Window(range(2001, 2003), HISTORY.years)).weight == pytest.approx([4, 5, 7])


def test_later_rows_end_at_an_empty_one_and_gaps_take_the_year_before():
    rows = np.array([[0, 7, np.nan], [np.nan] * 3, [1, 1, 1]])
    assert carried_on("weight", HISTORY.weight, rows).tolist() == [[3, 7, 6]]
    assert carried_on("maturity", HISTORY.maturity, rows[:1] / 10).tolist() == [[0, 0.7, 1]]
