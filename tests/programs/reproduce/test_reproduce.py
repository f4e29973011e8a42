import json

import numpy as np
import pytest

from fishsim.models.population.history import History
from fishsim.programs import PAPERS
from fishsim.programs.reproduce.published import published_table
from tests.support import DECKS, GOLDEN, column, csv_rows, only, where

PUBLISHED = GOLDEN / "published"


def published_rows(name):
    table = published_table(PUBLISHED, name)
    return [dict(zip(table.header, row.cells, strict=True)) for row in table.rows]


def claims(cli, *arguments, status=0):
    return json.loads(cli("reproduce", *arguments, "--json", status=status).stdout)["tables"]["claims"]


@pytest.mark.parametrize("paper", PAPERS)
def test_every_claim_holds(cli, paper):
    rows = claims(cli, paper)
    assert {"reproduced"} < set(column(rows, "status")) <= {"reproduced", "calibrated", "differs", "unavailable"}
    assert len(set(column(rows, "claim"))) == len(rows)
    for row in rows:
        assert (row["cells_within"] == row["cells"] > 0) == (row["status"] in ("reproduced", "calibrated"))
        assert row["status"] == "reproduced" or row["reason"]
        assert row["status"] != "differs" or "printed" in row["values"]


@pytest.mark.parametrize(
    ("paper", "name", "old", "new", "claim"),
    [
        (
            "parrish1978",
            "quotae_exploitation.dat",
            "1.508",
            "1.413",
            "Figure 22, best steady yields, in millions of pounds",
        ),
        ("parrish1978", "mackerel_biomass.csv", ",56661,", ",156661,", "Table 15, spawning biomass of 1946-68"),
        ("prager1988", "vpa_prager.yaml", "m: 0.5", "m: 0.51", "Table 3, numbers at age"),
        (
            "anderson1978",
            "project_anderson.yaml",
            "plus_group: false",
            "plus_group: true",
            "Table 14, options for 1979",
        ),
        ("anderson1978", "vpa_anderson.yaml", "m: 0.3", "m: x", "Table 9, mean F"),
        (
            "tillman1972",
            "monthly_anchovy.yaml",
            "survival: 0.000236",
            "survival: 0.00026",
            "Unfished mean biomass, curve 1",
        ),
        ("macgregor1964", "sardine_indices.csv", "1933,5.76", "1933,5.96", "Cubic trend of the stock"),
    ],
)
def test_a_changed_input_fails_its_claim(cli, tmp_path, paper, name, old, new, claim):
    cli("examples", "samples")
    path = tmp_path / "samples" / name
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))
    rows = claims(cli, paper, "--samples", "samples", status=1)
    assert only(rows, claim=claim)["status"] == "failed"
    assert where(rows, status="reproduced")


def test_the_page_stands_alone_and_escapes_users_text(cli, tmp_path):
    cli("examples", "samples")
    for name, old in (("vpa_anderson.yaml", "0.36"), ("project_anderson.yaml", "Northwest")):
        path = tmp_path / "samples" / name
        path.write_text(path.read_text().replace(old, 'x"><script>alert(1)</script>'))
    cli("reproduce", "anderson1978", "--samples", "samples", "--html", "page.html", status=1)
    page = (tmp_path / "page.html").read_text()
    assert "&lt;script&gt;" in page
    assert "<script" not in page
    assert page.count("src=") == page.count('src="data:image/svg+xml;base64,') == 7


def test_an_unknown_paper(cli):
    assert "did you mean prager1988?" in cli("reproduce", "prager", status=2).stderr


def test_every_erratum_fits_its_cell():
    for path in PUBLISHED.glob("*_*.csv"):
        if "figure" in path.name:
            continue
        scanned, read = [row for row in csv_rows(path) if "average" not in row.values()], published_rows(path.stem)
        errata = [
            e
            for e in where(csv_rows(PUBLISHED / "errata.csv"), table=path.stem)
            if not e["evidence"].startswith("suspect")
        ]
        assert sum(a[name] != b[name] for a, b in zip(scanned, read, strict=True) for name in a) == len(errata), (
            path.name
        )


def test_pragers_printed_numbers_give_his_spawning_biomass():
    """The claim starts from catches, and so carries Table 3's errors. This starts from Table 3 itself."""
    ages = ["age1", "age2", "age3", "age4", "age5plus"]
    numbers = np.array(
        [[row[age] for age in ages] for row in published_rows("prager1988_table03_numbers")], dtype=float
    )
    weights = {row["year"]: row for row in csv_rows(DECKS / "mackerel_weights.csv")}
    printed = published_rows("prager1988_table07_spawning_biomass")
    weights = np.array([[weights[row["year"]][age] for age in ages] for row in printed], dtype=float)
    given = {"number": numbers, "f": 0, "m": 0.5, "weight": weights, "maturity": np.array([0.062, 0.514, 1, 1, 1])}
    computed = History.of(range(len(numbers)), range(1, 6), True, range(4, 6), **given).spawning_biomass()
    misses = [
        row["year"]
        for row, value in zip(printed, computed, strict=True)
        if abs(value / float(row["spawning_biomass"]) - 1) > 0.0005
    ]
    assert misses == ["1958"]
