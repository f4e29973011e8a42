"""A small table of numbers at age, set out in each of the ways in which people paste one."""

import json
import random

YEARS = list(range(1950, 1958))
AGES = [1, 2, 3, 4]


def numbers_at_age(seed):
    draw = random.Random(seed)
    return [[draw.randrange(1100, 900_000) // 3**age + 1000 * (age == 1) for age in AGES] for _ in YEARS]


def result_text(numbers):
    cells = [(year, age, row[age - 1]) for year, row in zip(YEARS, numbers, strict=True) for age in AGES]
    tables = {
        "numbers": [{"year": year, "age": age, "value": value} for year, age, value in cells],
        "fishing_mortality": [{"year": year, "age": age, "value": age / 10 + year % 7 / 50} for year, age, _ in cells],
        "summary": [
            {"year": year, "spawning_biomass": sum(row) / 7, "cv": year % 9 / 20 + 0.1}
            for year, row in zip(YEARS, numbers, strict=True)
        ],
    }
    return json.dumps({"tables": tables})


def _aligned(lines, justify):
    widths = [max(len(line[n]) for line in lines) for n in range(len(lines[0]))]
    return [
        "   ".join(justify(cell, width) for cell, width in zip(line, widths, strict=True)).rstrip() for line in lines
    ]


def _markdown(lines):
    rows = [f"| {' | '.join(line)} |" for line in lines]
    return [rows[0], "|" + ":---:|" * len(lines[0]), *rows[1:]]


def _boxed(lines):
    rule = "+" + "-------+" * len(lines[0])
    return [rule, *(text for line in lines for text in (f"│ {' │ '.join(line)} │", rule))]


STYLES = {
    "markdown": _markdown,
    "bars": lambda lines: [" | ".join(line) for line in lines],
    "box": _boxed,
    "tabs": lambda lines: ["\t".join(line) for line in lines],
    "csv": lambda lines: [",".join(f'"{cell}"' if "," in cell else cell for cell in line) for line in lines],
    "semicolons": lambda lines: [";".join(line) for line in lines],
    "right": lambda lines: _aligned(lines, str.rjust),
    "left": lambda lines: _aligned(lines, str.ljust),
    "pdf": lambda lines: [" ".join(filter(None, line)) for line in lines],
    "html": lambda lines: ["<table>", *(f"<tr><td>{'</td><td>'.join(line)}</td></tr>" for line in lines), "</table>"],
    "tex": lambda lines: [
        r"\begin{tabular}{lrrrr}",
        *(" & ".join(line) + r" \\ \hline" for line in lines),
        r"\end{tabular}",
    ],
}
HEADERS = [
    [["Year", "1", "2", "3", "4+"]],
    [["Year", "Age 1", "Age 2", "Age 3", "Age 4 <sup>+</sup>"]],
    [["**Season**", "**Age 1**", "**Age 2**¹", "**Age 3**", "**Age 4⁺**"]],
    [["Season", "1*", "2", "3<sup>a</sup>", "$4^+$"]],
    [["", "Age", "", "", ""], ["Year", "1", "2", "3", "4+"]],
    [["Year", "Age", "", "", ""], ["", "1", "2", "3", "4+"]],
    [["", "1", "2", "3", "4"]],
]
LABELS = [str, "{}*".format, lambda year: f"{year}–{year % 100 + 1}", lambda year: f"{year}/{year + 1} †"]
CELLS = [
    str,
    "{:,}".format,
    "({})".format,
    "{:,} t".format,
    "{} ²".format,
    "**{}**".format,
    lambda n: f"{n:,}".replace(",", "."),
]
ABOVE = [
    [],
    ["TABLE 3", "", "Numbers at age, in thousands, 1950-1957", ""],
    ["As the text of 1978 explains, the stock fell by 40%; see below, and Table 2.", "", "**Table 3.** Numbers at age"],
]
BELOW = [[], ["", "* Estimated from lengths in 1950 and 1951, and so unreliable."], ["Source: the assessment of 1978"]]


def pasted(numbers, totals, style, header, label, cell, above, below, continued):
    """`totals` holds a total for each year, or is None."""
    header = [[*line, *([] if totals is None else ["Total" if line[0] else ""])] for line in header]
    if totals is not None and not any(line[0] for line in header):
        header[-1][-1] = "Total"
    rows = [[label(year), *map(cell, row)] for year, row in zip(YEARS, numbers, strict=True)]
    for row, total in zip(rows, totals or [], strict=False):
        row.append(cell(total))
    if continued:
        lines = [*style(header + rows[:5]), "", "23", "", "Table 3 (continued)", "", *style(header + rows[5:])]
    else:
        lines = style(header + rows)
    return "\n".join([*above, *lines, *below]) + "\n"
