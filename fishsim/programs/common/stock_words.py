"""What `refpoints`, `project` and `mse` all say that they assumed of a stock."""

from collections.abc import Iterator

import numpy as np

from fishsim.answers import span
from fishsim.models.population.stock import Stock

_SYMBOLS = {"m": "M", "f_before_spawning": "F before spawning", "m_before_spawning": "M before spawning"}


def stock_assumptions(stock: Stock, is_resampled: bool = False, is_steady: bool = False) -> Iterator[str]:
    mean_f = f"F is the mean over ages {span(stock.mean_f_ages)}, and " if stock.mean_f_ages else ""
    yield f"{mean_f}age {stock.ages[-1]} is {'' if stock.plus_group else 'not '}a plus group"
    if stock.averaged_years:
        yield f"biology and selectivity are {'drawn from' if is_resampled else 'means of'} {stock.averaged_years}"
    if stock.later_biology and not is_steady:
        yield later_biology_words(stock)


def later_biology_words(stock: Stock) -> str:
    """Nothing, if no year after the catch has biology that differs from the means."""
    parts = []
    for year, known in enumerate(stock.later_biology, stock.year):
        own = [
            name for name, values in known.items() if not np.allclose(values, getattr(stock, name), rtol=1e-12, atol=0)
        ]
        if own:
            names = ", ".join(_SYMBOLS.get(name, name.replace("_", " ")) for name in own)
            parts.append(f"{year} has the values that were given for it ({names})")
    return "; ".join(parts)


def f_label(stock: Stock | None) -> str:
    return f"Mean F, ages {span(stock.mean_f_ages)} (per year)" if stock and stock.mean_f_ages else "F (per year)"
