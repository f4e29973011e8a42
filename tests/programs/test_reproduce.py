import json

import pytest

from fishsim.programs import PAPERS
from tests.support import GOLDEN, column, only, where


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
    assert page.count("src=") == page.count('src="data:image/svg+xml;base64,') == 3


def test_an_unknown_paper(cli):
    assert "did you mean prager1988?" in cli("reproduce", "prager", status=2).stderr


def test_every_erratum_fits_its_cell():
    from fishsim.readers.published import published_table

    assert all(published_table(GOLDEN / "published", path.stem) for path in (GOLDEN / "published").glob("*_*.csv"))
