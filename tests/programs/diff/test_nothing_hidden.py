"""Ways in which a wrong number could pass unseen, and the ordinary tables that look like them."""

import io
import json
import random
import re

import pytest

import fishsim
from tests.programs.diff.pasting import STYLES
from tests.programs.diff.test_pasted import next_commands
from tests.support import DECKS

NUMBERS = {1929: (35190, 2241, 1683, 407), 1930: (75423, 2042, 1191, 863), 1931: (98724, 4564, 1185, 686)}
NUMBERS[1932] = (10943, 5980, 2692, 671)
SUMMARY = {
    "spawning_biomass": (329082, 336453, 435706, 609632),
    "recruits": (7542, 9872, 10943, 7687),
    "total_biomass": (521897, 618841, 804158, 969941),
    "mean_f": (0.274, 0.128, 0.324, 0.526),
    "exploitation_rate": (0.19, 0.11, 0.23, 0.35),
    "percent_change": (0.19, 0.42, 0.77, 0.36),
}
TABLES = {
    "numbers": [{"year": y, "age": a, "value": n} for y, row in NUMBERS.items() for a, n in enumerate(row, 1)],
    "summary": [{"year": y, **{name: own[n] for name, own in SUMMARY.items()}} for n, y in enumerate(NUMBERS)],
}
every_style = pytest.mark.parametrize("style", ["markdown", "tabs", "csv", "semicolons", "right", "left", "pdf"])


def by_age(*labels, years=(1929, 1930, 1931, 1932)):
    return [["Year", *labels], *([str(year), *map(str, NUMBERS[year][: len(labels)])] for year in years)]


def by_name(*columns):
    rows = zip(NUMBERS, *(SUMMARY[name] for _, name in columns), strict=True)
    return [["Year", *(heading for heading, _ in columns)], *(list(map(str, row)) for row in rows)]


def text_of(style, lines, *below):
    return "\n".join([*STYLES[style](lines), *below]) + "\n"


def compared(text, **options):
    return fishsim.diff(io.StringIO(json.dumps({"tables": TABLES})), io.StringIO(text), **options)


def wrong_numbers(text, count):
    comparison = compared(text)
    assert comparison.numbers == count, text
    return [difference.second for difference in comparison.differences]


@pytest.fixture
def diff(cli, write):
    write("result.json", json.dumps({"tables": TABLES}))
    return lambda text, *options, status: cli("diff", "result.json", write("t.txt", text).name, *options, status=status)


@every_style
@pytest.mark.parametrize(
    "line",
    [
        "1932 999 from the egg survey",
        "Table 4 (continued) 1932 999 999",
        "1932 999 999 Source: the survey of that year",
        "Revised estimate for 1932 999 999",
        "Table 4. Continued. 1932\t999\t999",
        "1932 (revised) 999 999 as the text explains at some length",
        "1932 was revised to 999",
        "The last estimate, for 1932, is 999",
        "Note: 1932, 999, 999",
        "Page 12 1932-33 999 999",
        "1932\n999",
        "Total catch fell. 1932 999 999",
        "Note | 1932 | 999 | 999 |",
    ],
)
def test_a_row_that_shares_its_line_with_prose_is_never_dropped(style, line):
    header, *rows = STYLES[style](by_age("1", "2", years=(1929, 1930, 1931)))
    for lines in ([header, *rows, line], [header, *rows, "", line], [header, *rows[:-1], line, rows[-1]]):
        try:
            is_equal = compared("\n".join(lines)).equal
        except fishsim.InputError:
            is_equal = False
        assert not is_equal, lines


@every_style
@pytest.mark.parametrize(
    "line",
    [
        "Source: Prager and MacCall 1988, p. 81.",
        "Source: Fish. Bull., 86, 81-90, 1988.",
        "Estimated from lengths in 1930, 1931, and 1932",
        "* The 1932 value includes 40 t of discards.",
        "Table 5. Numbers at age, 1929-1932, in 1 000 fish",
        "\n81",
    ],
)
def test_footnotes_and_captions_stop_nothing(style, line):
    assert wrong_numbers(text_of(style, by_age("1", "2"), line), 8) == []


@every_style
def test_a_wrapped_cell_is_no_page_number(style):
    lines = by_age("1", "2", "3")
    lines[-1][-1] = ""
    with pytest.raises(fishsim.InputError, match="cannot be put in the table's columns"):
        compared(text_of(style, lines, "999"))


@pytest.mark.parametrize("delimiter", "\t,;")
@pytest.mark.parametrize(
    "remarks", [("survey", '"', '"', ""), ('"about', "", "", 'so"'), ('"open', "", "", ""), ('2" mesh', "", '"', "")]
)
def test_a_quotation_mark_swallows_no_rows(delimiter, remarks):
    lines = [[*line, remark] for line, remark in zip(by_age("1", "2"), ("Remarks", *remarks), strict=True)]
    lines[3][1] = "999"
    assert wrong_numbers("\n".join(map(delimiter.join, lines)), 8) == [999]


def test_a_quoted_heading_may_take_two_lines():
    assert wrong_numbers('Year,"Spawning\nbiomass"\n1929,"329,082"\n1930,999\n', 2) == [999]


@every_style
@pytest.mark.parametrize(
    ("cell", "number"), [('"', 2241), ("do.", 2241), ('"999', 999), ("999 (a)", 999), ("999 (est.)", 999)]
)
def test_a_cell_with_a_mark(style, cell, number):
    lines = by_age("1", "2", "3")
    lines[2][2] = cell
    assert wrong_numbers(text_of(style, lines), 12) == [number]


@every_style
@pytest.mark.parametrize("labels", [("I", "II", "III"), ("Age-1", "Age-2", "Age-3", "Age-4+"), ("Age I", "Age II")])
def test_ages_as_papers_write_them(style, labels):
    lines = by_age(*labels)
    lines[2][-1] = "999"
    assert wrong_numbers(text_of(style, lines), 4 * len(labels)) == [999]


@pytest.mark.parametrize("column", [1, 2, 3])
def test_a_command_takes_in_the_column_that_disagrees(cli, diff, column):
    lines = by_age("A", "B", "C")
    for line, number in zip(lines[1:], (5, 900, 31, 77777), strict=True):
        line[column] = str(number)
    (command,) = next_commands(diff(text_of("tabs", lines), status=2))
    assert "4 difference(s): 12 numbers" in cli(*command, status=1).stdout


def test_a_command_takes_in_a_row_with_a_spoiled_label(cli, diff):
    (command,) = next_commands(diff(text_of("tabs", by_age("1", "2")).replace("1930\t75423", "l93O\t999"), status=2))
    assert "year=1930 age=1, column value: 75423 against 999" in cli(*command, status=1).stdout


def test_a_command_says_what_it_leaves_out(diff):
    printed = diff(text_of("tabs", by_age("1", "2"), "1933 999 999 from the egg survey"), status=2).stderr
    assert "That leaves 3 number(s) unchecked, and they may be wrong: row 6" in printed
    assert "unchecked" not in diff(text_of("tabs", by_age("l", "2")), status=2).stderr


@every_style
def test_tables_side_by_side(style):
    lines = [["Year", "SSB", "Year", "SSB"], ["1929", "329082", "1931", "999"], ["1930", "336453", "", ""]]
    assert wrong_numbers(text_of(style, lines), 3) == [999]
    left, right = by_age("1", "2", years=(1929, 1930)), by_age("1", "2", years=(1931, 1932))
    right[2][2] = "999"
    assert wrong_numbers(text_of(style, [a + b for a, b in zip(left, right, strict=True)]), 8) == [999]


@every_style
def test_a_column_of_remarks(style):
    remarks = "Remarks", "first survey", "", "2 surveys only", "revised in 1978"
    lines = [[*line, remark] for line, remark in zip(by_age("1", "2"), remarks, strict=True)]
    lines[3][2] = "999"
    assert wrong_numbers(text_of(style, lines), 8) == [999]


@every_style
@pytest.mark.parametrize(
    ("heading", "name"),
    [
        *((heading, "mean_f") for heading in ("F", "Average F", "Fbar (2-4)", "Fishing mortality")),
        *((heading, "recruits") for heading in ("R", "Rec", "Recruits (age 1)")),
        *((heading, "exploitation_rate") for heading in ("Harvest rate", "Exploitation rate")),
        ("Spawners", "spawning_biomass"),
    ],
)
def test_the_results_own_quantities_under_other_names(style, heading, name):
    lines = by_name((heading, name), ("Total stock biomass", "total_biomass"))
    lines[2][1:] = "999", "998"
    assert wrong_numbers(text_of(style, lines), 8) == [999, 998]


def test_the_years_may_come_last():
    for lines in (by_age("Age 1", "Age 2"), by_name(("SSB", "spawning_biomass"), ("Mean F", "mean_f"))):
        lines[2][2] = "999"
        assert wrong_numbers(text_of("tabs", [line[::-1] for line in lines]), 8) == [999]


def test_columns_in_any_order():
    lines = by_name(
        ("Exploitation rate", "exploitation_rate"), ("Total biomass", "total_biomass"), ("Mean F", "mean_f")
    )
    lines[2][1] = "0.99"
    assert wrong_numbers(text_of("csv", lines), 12) == [0.99]


@pytest.mark.parametrize(("heading", "wrong_rows"), [("Biomass", [1, 2, 3, 4]), ("B", [1, 2, 3, 4]), ("Bestand", [2])])
def test_a_column_that_may_be_the_results_own_is_not_passed_over(cli, diff, heading, wrong_rows):
    lines = by_name(("SSB", "spawning_biomass"), (heading, "total_biomass"))
    for row in wrong_rows:
        lines[row][2] = "999"
    (command,) = next_commands(diff(text_of("tabs", lines), status=2))
    assert f"{len(wrong_rows)} difference(s): 8 numbers" in cli(*command, status=1).stdout


def test_a_foreign_quantity_is_passed_over():
    comparison = compared("Year,SSB,Temperature\n1929,329082,14.2\n1930,336453,15.9\n")
    assert (comparison.equal, comparison.passed_over) == (True, ["Temperature"])


@pytest.mark.parametrize(
    "labels",
    [("1", "2", "All older"), ("Recruits", "2", "3"), ("1", "2", "Total of the rest"), ("1", "Number", "3")],
)
@pytest.mark.parametrize("is_turned", [False, True])
def test_words_that_stand_for_an_age(cli, diff, labels, is_turned):
    lines = by_age(*labels)
    lines[2][1:] = ["999"] * 3
    lines = list(zip(*lines, strict=True)) if is_turned else lines
    (command,) = next_commands(diff(text_of("tabs", lines), status=2))
    assert "3 difference(s): 12 numbers" in cli(*command, status=1).stdout


@pytest.mark.parametrize(
    ("heading", "cells", "is_equal"),
    [
        ("Exploitation rate", ("0.19%", "0.11%"), False),
        ("Exploitation rate (%)", ("0.19", "0.11"), False),
        ("Exploitation rate", ("19%", "11%"), True),
        ("Exploitation rate (%)", ("19", "11"), True),
        ("Percent change", ("0.19%", "0.42%"), True),
        ("Percent change", ("19%", "42%"), False),
    ],
)
def test_a_percentage_is_no_proportion(heading, cells, is_equal):
    assert compared(f"Year,{heading}\n1929,{cells[0]}\n1930,{cells[1]}\n").equal == is_equal


@every_style
@pytest.mark.parametrize("word", ["Year", "Season"])
def test_a_heading_over_seasons(style, word):
    lines = [["", word, ""], ["Age", "1929-30", "1930-31"], ["1", "35190", "75423"], ["2", "2241", "999"]]
    assert wrong_numbers(text_of(style, lines), 4) == [999]


@every_style
@pytest.mark.parametrize("blank", "\u2009\u202f\u00a0")
def test_thousands_parted_by_a_narrow_blank(style, blank):
    lines = [["Year", "1", "2", "4"], ["1929", "35_190", "2_241", "407"], ["1930", "75_423", "9_999", "863"]]
    assert wrong_numbers(text_of(style, lines).replace("_", blank), 6) == [9999]


def test_the_note_on_a_separator_gives_the_value(diff):
    assert '"329,082" is read as 329082,' in diff("Year\tSSB\n1929\t329,082\n1930\t336,453\n", status=0).stderr


def test_the_error_that_asks_for_a_decimal_mark_gives_both_commands(cli, diff):
    by_point, by_comma = next_commands(diff("Year\tSSB\n1929\t9,082\n1930\t1,453\n", status=2))
    assert "329082 against 9082" in cli(*by_point, status=1).stdout
    assert "329082 against 9.082" in cli(*by_comma, status=1).stdout


def test_options_that_have_no_effect_say_so(cli, diff):
    assert (
        "option --sheet: this has no effect" in diff(text_of("tabs", by_age("1", "2")), "--sheet", "A", status=0).stderr
    )
    assert "option --decimal: this has no" in cli("diff", "result.json", "result.json", "--decimal", "comma").stderr


def test_two_printouts_differ_at_a_table_a_year_and_a_column(cli, write):
    text = cli("run", "vpa", DECKS / "vpa_prager.yaml").stdout
    first = write("a.out", text)
    year = next(line for line in text.split("\n") if line.startswith("1931"))
    changed = year.replace(year.split()[1], "999999")
    difference, summary = cli("diff", first, write("b.out", text.replace(year, changed)), status=1).stdout.splitlines()
    assert difference == f"table summary, row year=1931, column spawning_biomass: {year.split()[1]} against 999999"
    assert summary.endswith(difference)
    lacking = cli("diff", first, write("b.out", text.replace(f"{year}\n", "")), status=1).stdout.splitlines()
    assert all(line.startswith("table summary, row year=1931") for line in lacking[:-1])

    for digit in random.Random(1).sample(list(re.finditer("[0-8]", text)), 25):
        changed = f"{text[: digit.start()]}9{text[digit.end() :]}"
        cli("diff", first, write("b.out", changed), status=1)
