"""The page of `--html`, and the answer with which it and a printout open."""

import base64
import hashlib
import pickle
import re
import shlex
from html.parser import HTMLParser
from pathlib import Path

import pytest

import fishsim
from fishsim.programs import SUMMARIES
from tests.support import DECKS, sample
from tests.test_python import JOBS

HOSTILE = '<script>alert("x")</script> & <b>$1'


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(text)

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))

    def handle_data(self, data):
        self.texts.append((self.tags[-1][0] if self.tags else "", data))

    def within(self, tag):
        return [text for own, text in self.texts if own == tag and text.strip()]

    def download(self, name):
        (link,) = (attributes["href"] for _, attributes in self.tags if attributes.get("download") == name)
        return base64.b64decode(link.partition(",")[2])


@pytest.mark.parametrize("program", SUMMARIES)
def test_every_program_has_a_self_contained_page(program, monkeypatch):
    monkeypatch.setattr("fishsim.writers.report._MOST_FIGURES", 2)
    name, options = JOBS[program]
    result = fishsim.run(program, DECKS / name, **options)
    page, answer = Page(result.to_html()), result.answer()
    assert answer.findings
    assert set(answer.findings) <= set(page.within("p"))
    assert {*answer.assumptions, *result.warnings} <= set(page.within("li"))
    links = [value for _, attributes in page.tags for key, value in attributes.items() if key in ("src", "href")]
    assert all(link.startswith("data:") for link in links)
    assert sum(tag == "img" for tag, _ in page.tags) == min(2, len(result.figure_names))
    assert sum(" row" in text for text in page.within("summary")) == len(result.tables)
    assert page.download(name) == (DECKS / name).read_bytes()
    opens_with_answer = " ".join(result.pages().split()).startswith(
        " ".join(f"{answer.title} {answer.findings[0]}".split())
    )
    assert opens_with_answer == (program not in ("isoe", "quotae"))


def test_the_page_has_what_repeats_the_run(cli, write):
    catch = write("my catch.csv", sample("mackerel_catch.csv"))
    options = (
        "--m",
        "{0: 0.8, 1-6: 0.5}",
        "--terminal-f",
        1,
        "--no-plus-group",
        "--where",
        "year=1950-1968",
        "--title",
        HOSTILE,
    )
    first = cli("run", "vpa", catch.name, *options, "--html", "report.html", "--json").stdout
    page = Page(Path("report.html").read_text())
    assert hashlib.sha256(catch.read_bytes()).hexdigest() in " ".join(page.within("small"))
    assert fishsim.__version__ in " ".join(page.within("p"))
    catch.write_bytes(page.download(catch.name))
    assert cli(*shlex.split(page.within("pre")[0])[1:], "--json").stdout == first
    assert page.within("h1") == [f"Cohort analysis: {HOSTILE}"]
    assert not {"script", "b"} & {tag for tag, _ in page.tags}


def test_small_parameters_are_not_rounded_to_nothing():
    result = fishsim.run(
        "recruit", {"ssb": [1e5, 2e5, 4e5, 8e5, 9e5], "rec": [3e5, 5e5, 4e5, 3e5, 2e5]}, model="ricker"
    )
    page = Page(pickle.loads(pickle.dumps(result)).to_html())
    assert f"{result.tables['estimates']['estimate'][1]:.5G}" in page.within("td")
    assert page.download("the columns").startswith(b"ssb,rec\n100000")


def test_a_failed_run_says_so_first(cli):
    cli(
        "run",
        "vpa",
        DECKS / "vpa_simulated.yaml",
        "--xsa",
        "{maxit: 3}",
        "--no-leave-one-out",
        "--html",
        "a.html",
        status=1,
    )
    assert Page(Path("a.html").read_text()).within("p")[0].startswith("The run failed: XSA has not converged")


def test_reproduce_sets_printed_beside_computed(cli):
    cli("reproduce", "prager1988", "--html", "page.html")
    page = Page(Path("page.html").read_text())
    assert page.within("caption")[:2] == ["Printed", "Computed"]
    assert page.within("td").count("1934") >= 2
    assert len(page.within("mark")) >= 2 * 6  # the exceptions of Tables 2 and 3, on both sides


@pytest.mark.parametrize("program", sorted(set(SUMMARIES) - {"isoe", "quotae"}))
def test_pages_fit_the_terminal(cli, monkeypatch, program):
    name, options = JOBS[program]
    job = ("run", program, DECKS / name, *(word for key, value in options.items() for word in (f"--{key}", value)))
    wide = cli(*job).stdout
    monkeypatch.setenv("COLUMNS", "72")
    narrow = cli(*job).stdout
    assert max(map(len, narrow.replace("\f", "").splitlines())) <= 72
    assert set(re.findall(r"[\w.]+", wide)) <= set(re.findall(r"[\w.]+", narrow))


def test_the_pages_of_1976_never_wrap(cli, monkeypatch):
    wide = cli("run", "isoe", DECKS / "isoe_mackerel.dat").stdout
    monkeypatch.setenv("COLUMNS", "60")
    assert cli("run", "isoe", DECKS / "isoe_mackerel.dat").stdout == wide


def test_units_and_title_pass_along_the_chain():
    stock = fishsim.run("vpa", DECKS / "vpa_simulated.yaml", leave_one_out=False, title="Plaice", units="kilotonnes")
    curve = fishsim.run("recruit", stock, model="ricker")
    later = [fishsim.run(program, stock, recruitment=curve) for program in ("refpoints", "project")]
    later += [fishsim.run(program, stock, recruitment=curve, replicates=10, years=10) for program in ("risk", "mse")]
    for result in (curve, *later):
        opening = result.pages().partition("\n\n\n")[0]
        assert opening.splitlines()[0].endswith(": Plaice")
        assert "kilotonnes" in opening
        assert (
            "(kilotonnes)"
            in result.plot(result.figure_names[0]).axes[0].get_ylabel()
            + result.plot(result.figure_names[0]).axes[0].get_xlabel()
        )


def test_a_narrow_printout_is_still_its_tables(cli, monkeypatch, write):
    job = ("run", "vpa", DECKS / "vpa_parrish.yaml")
    monkeypatch.setenv("COLUMNS", "50")
    printout, tables = write("a.out", cli(*job).stdout), write("a.json", cli(*job, "--json").stdout)
    for name in ("summary", "numbers", "sensitivity"):
        assert fishsim.diff(tables, printout, table=name, atol="printed").equal


@pytest.mark.parametrize("program", ["quotae", "vpa"])
def test_charts_can_be_read_on_a_phone(cli, program):
    """A screen 390 pixels wide leaves 358 between the page's margins."""
    sample_name = {"quotae": "quotae_transport.dat", "vpa": "vpa_simulated.yaml"}[program]
    cli("run", program, DECKS / sample_name, "--html", "report.html")
    page = Path("report.html").read_text()
    drawings = [base64.b64decode(data).decode() for data in re.findall(r'svg\+xml;base64,([^"]+)', page)]
    assert drawings
    for drawing in drawings:
        width = float(re.search(r'viewBox="0 0 ([\d.]+)', drawing)[1])
        smallest = min(map(float, re.findall(r"font(?:-size)?: ([\d.]+)px", drawing)))
        assert smallest * 358 / width >= 11
    assert "do not fit" not in page
