"""A small stock that is simulated exactly, and its files. ADAPT recovers it from any index that is read rightly."""

import numpy as np
import pytest

import fishsim

YEARS = list(range(2009, 2021))
M = 0.2
WEIGHT = np.array([0.1, 0.3, 0.6, 1.0, 1.4])
CATCH_WEIGHT = np.array([0.25, 0.45, 0.8, 1.1, 1.5])
MATURITY = np.array([0, 0.3, 0.8, 1, 1])
SELECTIVITY = np.array([0.2, 0.6, 1, 1, 1])
F = np.outer(np.linspace(0.2, 0.7, len(YEARS)), SELECTIVITY)
Z = F + M
EFFORT = np.linspace(100, 320, len(YEARS))


def _numbers():
    numbers = np.zeros(F.shape)
    numbers[0] = 1000 * np.exp(-0.4 * np.arange(5))
    numbers[:, 0] = 1000 * np.exp(0.5 * np.sin(2.0 * np.arange(len(YEARS))))
    for year in range(1, len(YEARS)):
        left = numbers[year - 1] * np.exp(-Z[year - 1])
        numbers[year, 1:] = left[:-1]
        numbers[year, -1] += left[-1]
    return numbers


NUMBERS = _numbers()
CATCH = NUMBERS * F / Z * (1 - np.exp(-Z))
SPAWNERS = NUMBERS @ (WEIGHT * MATURITY)
INDEX = NUMBERS[:, :4] / 10  # on 1 January
_AT_MID_YEAR = NUMBERS * np.exp(-Z / 2)
SUMS = {
    "spawning_biomass": _AT_MID_YEAR @ (WEIGHT * MATURITY),
    "biomass": _AT_MID_YEAR @ WEIGHT,
    "numbers": _AT_MID_YEAR.sum(axis=1),
    "exploitable_biomass": _AT_MID_YEAR @ (CATCH_WEIGHT * SELECTIVITY),
}


def _lines(rows):
    return "".join(" ".join(f"{value:.12g}" for value in row) + "\n" for row in rows)


def lowestoft(code, values):
    rows = np.atleast_2d(values)
    return f"Stock\n1 {code}\n2009 2020\n1 5\n{1 if len(rows) > 1 else 2}\n{_lines(rows)}"


def survey_block(values=INDEX, name="Trawl", timing="0 0", ages=None):
    rows = np.column_stack([np.ones(len(YEARS)), values])
    ages = ages or (f"1 {values.shape[1]}" if values.ndim > 1 else "-1 -1")
    return f"{name}\n2009 2020\n1 1 {timing}\n{ages}\n{_lines(rows)}"


def tuning_file(*blocks):
    return f"Surveys\n{100 + len(blocks)}\n{''.join(blocks)}"


def sams_files():
    return {
        "cn.dat": lowestoft(2, CATCH),
        "cw.dat": lowestoft(3, CATCH_WEIGHT),
        "sw.dat": lowestoft(4, WEIGHT),
        "nm.dat": lowestoft(5, [M] * 5),
        "mo.dat": lowestoft(6, MATURITY),
        "survey.dat": tuning_file(survey_block()),
    }


def write_files(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text)
    return folder


def adapt(source, **settings):
    controls = {"selectivity": SELECTIVITY.tolist(), "vpa": True}
    return fishsim.run("vpa", source, method="adapt", adapt=controls, plus_group=True, leave_one_out=False, **settings)


def is_true(result):
    return result.tables["summary"]["spawning_biomass"] == pytest.approx(SPAWNERS, rel=1e-6)


def said(remarks, words):
    return any(words in remark for remark in remarks)
