"""What `refpoints`, `project` and `mse` all say that they assumed of a stock."""

from collections.abc import Iterator

from fishsim.answers import span
from fishsim.models.population.stock import Stock


def stock_assumptions(stock: Stock, is_resampled: bool = False, is_steady: bool = False) -> Iterator[str]:
    mean_f = f"F is the mean over ages {span(stock.mean_f_ages)}, and " if stock.mean_f_ages else ""
    yield f"{mean_f}age {stock.ages[-1]} is {'' if stock.plus_group else 'not '}a plus group"
    if stock.averaged_years:
        yield f"biology and selectivity are {'drawn from' if is_resampled else 'means of'} {stock.averaged_years}"
    if stock.later_biology and not is_steady:
        yield later_biology_words(stock)


def later_biology_words(stock: Stock) -> str:
    """Nothing, if no year after the catch has biology of its own."""
    parts = []
    for year, known in enumerate(stock.later_biology, stock.year):
        names = ", ".join("M" if name == "m" else name.replace("_", " ") for name in known)
        parts.append(f"{year} has the values that were given for it ({names})")
    return "; ".join(parts)


def f_label(stock: Stock | None) -> str:
    return f"Mean F, ages {span(stock.mean_f_ages)} (per year)" if stock and stock.mean_f_ages else "F (per year)"
