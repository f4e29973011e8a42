"""How a published percentage is held against a result, which may keep 30% as 30 or as 0.3."""

import math
import re
from collections.abc import Sequence
from statistics import median

from fishsim.readers.tables.printed import Printed

_LARGEST_PROPORTION = 5.0  # a CV or an F may pass 1, but not by this much


def scale_of_percentages(name: str, pairs: Sequence[tuple[float, float]], asked: float, is_alone: bool) -> float:
    """What a column's published numbers are multiplied by. Each pair has the result's number first.

    `asked` is the value of --scale, which is meant for other columns unless this one `is_alone`.
    """
    as_typed = [asked] if is_alone else [asked, 1.0]
    as_proportions = [asked / 100] if is_alone else [0.01]
    is_in_percent = "percent" in re.split("[_ ]", name) or any(is_percent(ours) for ours, _ in pairs)
    if is_in_percent:
        scales = as_typed
    elif max(abs(ours) for ours, _ in pairs) <= _LARGEST_PROPORTION:
        scales = [*as_proportions, *(scale for scale in as_typed if scale != 1)]
    else:
        scales = [*as_typed, *as_proportions]
    # The choice goes by a whole column, and never by one cell.
    ratios = [abs(ours / theirs) for ours, theirs in pairs if theirs and 0 < abs(ours / theirs) < math.inf]
    return min(scales, key=lambda scale: abs(math.log(median(ratios)) - math.log(scale))) if ratios else scales[0]


def is_percent(value: object) -> bool:
    return isinstance(value, Printed) and value.is_percent
