"""However a table is set out, changing any one of its numbers changes the verdict, or its place is named."""

import io
import random

import pytest

import fishsim
from tests.programs.diff import pasting


def compared(numbers, text, **options):
    return fishsim.diff(io.StringIO(pasting.result_text(numbers)), io.StringIO(text), table="numbers", **options)


def layout_of(draw, style):
    cells = pasting.CELLS[:-1] if style == "csv" else pasting.CELLS  # between commas, a point is a decimal point
    choices = pasting.HEADERS, pasting.LABELS, cells, pasting.ABOVE, pasting.BELOW, [False, True]
    return [pasting.STYLES[style], *map(draw.choice, choices)]


@pytest.mark.parametrize("style", pasting.STYLES)
def test_every_cell_is_compared_and_every_total_is_named(style):
    for seed in range(25):
        draw = random.Random(f"{style} {seed}")
        numbers, layout = pasting.numbers_at_age(seed), layout_of(draw, style)
        totals = draw.choice([None, [sum(row) for row in numbers]])
        text = pasting.pasted(numbers, totals, *layout)
        comparison = compared(numbers, text)
        assert (comparison.equal, comparison.numbers) == (True, 32), text
        assert ("Total" in comparison.passed_over) == (totals is not None), text
        assert comparison.numbers_passed_over >= len(totals or []), text

        changed = [list(row) for row in numbers]
        row, column = draw.randrange(8), draw.randrange(4)
        changed[row][column] += 1
        (difference,) = compared(numbers, pasting.pasted(changed, totals, *layout)).differences
        assert dict(difference.row) == {"year": pasting.YEARS[row], "age": pasting.AGES[column]}


@pytest.mark.parametrize("style", pasting.STYLES)
@pytest.mark.parametrize("spoiled", ["", "l", "S", "x2y", "older", "19S3", "17//", "Age five"])
def test_a_spoiled_label_never_hides_a_wrong_number(style, spoiled):
    for seed in range(6):
        draw = random.Random(f"{style} {spoiled} {seed}")
        numbers = pasting.numbers_at_age(seed)
        style_of, header, label, *rest = layout_of(draw, style)
        changed = [list(row) for row in numbers]
        row, column = draw.choice([0, 3, 7]), draw.randrange(4)
        changed[row][column] += 7
        if seed % 2:
            header = [*header[:-1], [spoiled if n == column + 1 else text for n, text in enumerate(header[-1])]]
        else:
            label = {year: spoiled if year == pasting.YEARS[row] else label(year) for year in pasting.YEARS}.get
        text = pasting.pasted(changed, None, style_of, header, label, *rest)
        try:
            is_equal = compared(numbers, text).equal
        except fishsim.InputError:
            is_equal = False
        assert not is_equal, text
