"""What `refpoints`, `project` and `mse` all say that they assumed of a stock."""

from collections.abc import Iterator

from fishsim.answers import span
from fishsim.models.population.stock import Stock


def stock_assumptions(stock: Stock, is_resampled: bool = False) -> Iterator[str]:
    mean_f = f"F is the mean over ages {span(stock.history.mean_f_ages)}, and " if stock.history else ""
    yield f"{mean_f}age {stock.ages[-1]} is {'' if stock.plus_group else 'not '}a plus group"
    if stock.averaged_years:
        yield f"biology and selectivity are {'drawn from' if is_resampled else 'means of'} {stock.averaged_years}"


def f_label(stock: Stock | None) -> str:
    return f"Mean F, ages {span(stock.history.mean_f_ages)} (per year)" if stock and stock.history else "F (per year)"
