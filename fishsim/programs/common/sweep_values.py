"""The values of a setting that can be swept: a list, or a grid."""

from collections.abc import Callable

from fishsim import limits
from fishsim.arrays import steps
from fishsim.errors import quoted
from fishsim.readers.fields import POSITIVE, Range
from fishsim.readers.settings import Node

MOST_VALUES = 20_000


def swept_values(
    node: Node, bounds: Range, read: Callable[[Node], float] | None = None, what: str = "rules"
) -> list[float]:
    """Each once, in their order. `read` is for single values that need not be plain numbers.

    `what` is what each value makes one of.
    """
    values: list[float] = []
    for part in (part for item in node.items() for part in item.separated()):
        if part.is_mapping:
            grid = part.section(("first", "step", "count"))
            first = grid["first"].number(bounds)
            values += _grid(part, first, grid["step"].number(POSITIVE), grid["count"].whole(POSITIVE), bounds, what)
        elif part.text().count(":") == 2:
            values += _first_to_last(part, bounds, what)
        else:
            values.append(read(part) if read else part.number(bounds))
    return list(dict.fromkeys(values))


def _first_to_last(node: Node, bounds: Range, what: str) -> list[float]:
    parts = [node.like(part) for part in node.text().split(":")]
    first = parts[0].number(bounds)
    last = parts[1].number(bounds)
    step = parts[2].number(POSITIVE)
    if last < first or step > last - first > 0:
        node.fail("write FIRST:LAST:STEP, such as 0:1:0.05")
    count = int(min((last - first) / step + 1e-9, 1e9)) + 1
    return _grid(node, first, step, count, bounds, what)


def _grid(node: Node, first: float, step: float, count: int, bounds: Range, what: str) -> list[float]:
    limits.enforce(node.place, count, MOST_VALUES, what)
    values = steps(first, step, count)
    if complaint := bounds.complaint(values[-1]):
        node.fail(complaint)
    return list(values.tolist())


def lists_by_name(node: Node, only_name: str | None = None) -> list[tuple[Node, Node]]:
    """Names with their values, from a mapping or from texts such as `sst=0,1`. Bare values are those of `only_name`."""
    pairs = []
    for item in node.items():
        if item.is_mapping:
            pairs += item.pairs()
        elif "=" in item.text():
            name, values = item.text().split("=", 1)
            if "=" in values:
                item.fail("expected one name and its values; repeat the option for another")
            pairs.append((item.like(name), item.like(values)))
        elif only_name:
            return [(node.like(only_name), node)]
        else:
            item.fail(f"expected a name and its values, as in NAME={item.text()}")
    names = [label.text().lower() for label, _ in pairs]
    for place, (label, _) in enumerate(pairs):
        if names[place] in names[:place]:
            label.fail(f"{quoted(label.text())} is given twice; list its values between commas")
    return pairs
