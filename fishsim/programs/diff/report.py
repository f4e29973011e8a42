"""The lines that `diff` prints."""

from statistics import median

from fishsim.errors import listing
from fishsim.programs.diff.comparison import Comparison


def report(comparison: Comparison) -> str:
    lines = [*map(str, comparison.differences)]
    if comparison.passed_over:
        lines.append(f"passed over: {', '.join(comparison.passed_over)}")
    lines += filter(None, [_hint(comparison), _summary(comparison)])
    return "".join(f"{line}\n" for line in lines)


def _summary(comparison: Comparison) -> str:
    verdict = "equal" if comparison.equal else f"{len(comparison.differences):,} difference(s)"
    parts = [f"{verdict}: {comparison.numbers:,} numbers compared in {listing(comparison.tables)}"]
    if comparison.gaps:
        parts.append(f"{comparison.gaps:,} empty cell(s) of the published table passed over")
    if comparison.passed_over:
        count = len(comparison.passed_over)
        parts.append(f"{comparison.numbers_passed_over:,} number(s) in {count:,} row(s) or column(s) passed over")
    if comparison.left_out:
        parts.append(f"{comparison.left_out:,} number(s) left out by --where")
    if comparison.differences and all(difference.is_title for difference in comparison.differences):
        parts.append("all the numbers agree")
    elif comparison.worst:
        parts.append(f"the worst difference is {comparison.worst_miss:.6g}, in {comparison.worst}")
    elif comparison.differences:
        parts.append("the numbers that both have are the same")
    else:
        parts.append("the worst difference is 0")
    return "; ".join(parts)


def _hint(comparison: Comparison) -> str | None:
    if 2 * len(comparison.ratios) > comparison.numbers:
        unit = float(f"{median(comparison.ratios):.1g}")
        factor = unit / comparison.scale
        if f"{unit:e}".startswith("1.0") and not 0.2 < factor < 5:
            return f"the numbers differ by a factor near {factor:g}; is --scale {unit:.10g} needed?"
    if 2 * comparison.roundings > len(comparison.differences):
        return f"{comparison.roundings:,} of these are within half a unit of the last digit; --atol printed allows that"
    return None
