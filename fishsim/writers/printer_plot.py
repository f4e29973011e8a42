"""Scatter plots in characters, as a line printer drew them."""

from collections.abc import Mapping

import numpy as np

from fishsim.arrays import Floats, Ints

_COLUMNS, _ROWS = 70, 24


def _cells(values: Floats, low: float, high: float, count: int) -> Ints:
    return np.rint((values - low) / ((high - low) or 1) * (count - 1)).astype(np.int64)


def scatter_lines(title: str, x: Floats, series: Mapping[str, Floats]) -> list[str]:
    """Each series is drawn with its key; a star marks where two different ones meet."""
    ys = np.array(list(series.values()))
    known = np.isfinite(x) & np.isfinite(ys).all(axis=0)
    if not known.any():
        return []
    x, ys = x[known], ys[:, known]
    grid = np.full((_ROWS, _COLUMNS), " ")
    for mark, y in zip(series, ys, strict=True):
        cells = _cells(y, ys.min(), ys.max(), _ROWS), _cells(x, x.min(), x.max(), _COLUMNS)
        grid[cells] = np.where(grid[cells] == " ", mark, "*")
    labels = {0: f"{ys.min():.5G}", _ROWS - 1: f"{ys.max():.5G}"}
    rows = [f"{labels.get(number, ''):>12} I{''.join(row)}" for number, row in enumerate(grid)]
    axis = f"{x.min():<.5G}".ljust(_COLUMNS // 2) + f"{x.max():.5G}".rjust(_COLUMNS // 2)
    return ["", "", title.upper(), "", *rows[::-1], " " * 13 + "+" + "-" * _COLUMNS, " " * 14 + axis]
