"""The commands in the manual and in --help work, and the manual's card tables are the readers' own."""

import json
import re
import shlex
import sys
from collections import Counter
from pathlib import Path
from types import ModuleType

import click
import pytest

from fishsim.cli.commands import fishsim
from fishsim.programs import PAPERS, SUMMARIES
from fishsim.programs.isoe import deck as isoe_deck
from fishsim.programs.quotae import deck as quotae_deck
from tests.manual import FIGURES, PAGES, TABLE, blocks, figure_names, run_commands, run_lines, with_current_tables
from tests.support import DECKS, ROOT

NUMBER = r"([0-9][0-9,]*(?:\.[0-9]+)?)"


def is_within(block, printed):
    """Random runs in single precision may differ in a last digit from one processor to another."""
    parts = re.split(NUMBER, block.strip())
    pattern = NUMBER.join(r"\s+".join(map(re.escape, re.split(r"\s+", words))) for words in parts[::2])

    def values(texts):
        return [float(text.replace(",", "")) for text in texts]

    matches = re.finditer(f"(?={pattern})", printed)
    return any(values(match.groups()) == pytest.approx(values(parts[1::2]), rel=0.01, abs=0.002) for match in matches)


def test_a_block_that_is_out_of_date_is_noticed():
    assert is_within("Fmsy is 0.354,\nfrom 73,136 t", "So. Fmsy is 0.355, from 73,140 t.")
    assert not is_within("Fmsy is 0.354", "Fmsy is 0.37")
    assert not is_within("Fmsy is 0.354", "Flim is 0.354")


def test_the_first_command_is_short_and_has_no_warning(cli):
    result = cli(*re.search(r"bin/fishsim (.*)", PAGES[0].read_text())[1].replace("decks", str(DECKS)).split())
    assert (len(result.stdout.splitlines()) < 200, result.stderr) == (True, "")


def test_each_figure_is_on_one_page():
    assert sorted(name for page in PAGES for name in figure_names(page)) == sorted(
        path.name for path in FIGURES.iterdir()
    )


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "(?:sh|python|yaml)")], ids=lambda page: page.name)
def test_the_examples_of_a_page_run(cli, page):
    printed, samples = (
        run_commands(cli, page),
        [path.read_text() for path in DECKS.rglob("*.*") if path.suffix != ".RData"],
    )
    for block in blocks(page, "text"):
        assert any(block in text for text in (printed, *samples)) or is_within(block, printed), block
    assert all(Path(name).exists() for name in figure_names(page))
    for block in blocks(page, "yaml"):
        Path("samples/example.yaml").write_text(block)
        named = re.match(r"program: (\w+)", block)
        cli("run", named[1] if named else page.stem, "samples/example.yaml")
    for block in blocks(page, "python"):
        exec(block, {})


def test_the_program_of_the_architecture_page_needs_only_its_registration(cli, write, monkeypatch):
    module = ModuleType("fishsim.programs.landings")
    exec(blocks(ROOT / "docs" / "architecture.md", "python")[0], vars(module))
    monkeypatch.setitem(sys.modules, module.__name__, module)
    monkeypatch.setitem(SUMMARIES, "landings", "Catch to date")
    write("catch.csv", "year,tonnes\n1990,3\n1991,4\n")
    totals = [{"year": 1990, "total": 3}, {"year": 1991, "total": 7}]
    assert cli.tables("landings", "catch.csv", "--column", "tonnes", "--plot", "catch.svg") == {"totals": totals}
    assert cli.tables("landings", write("job.yaml", "data: catch.csv\ncolumn: tonnes\n")) == {"totals": totals}
    assert "read as tonnes" in cli("check", "landings", "job.yaml").stdout
    cli("examples", "samples")
    assert "TOTALS" in cli("run", "landings", *shlex.split(module.PROGRAM.example)).stdout


def test_the_counts_of_claims_are_current(cli):
    rows = json.loads(cli("reproduce", "--json").stdout)["tables"]["claims"]
    statuses = ("reproduced", "calibrated", "differs", "unavailable")
    for paper in PAPERS:
        counts = Counter(row["status"] for row in rows if row["paper"] == paper)
        (line,) = re.findall(rf"(?m)^\| `{paper}` \|.*", (ROOT / "docs" / "reproduce.md").read_text())
        assert re.findall(r" (\d+) \|", line) == [str(counts[status]) for status in statuses]
    counts = Counter(row["status"] for row in rows)
    (headline,) = re.findall(r"(?s)`fishsim reproduce` checks .*?\.", PAGES[0].read_text())
    assert re.findall(r"\d+", headline) == [str(len(rows)), *(str(counts[status]) for status in statuses)]


def test_each_program_has_a_current_table_of_settings():
    texts = [page.read_text() for page in PAGES]
    assert sorted(match[2] for text in texts for match in TABLE.finditer(text)) == sorted(SUMMARIES)
    for page, text in zip(PAGES, texts, strict=True):
        assert with_current_tables(text) == text, f"{page.name}: run python -m tests.manual"


def test_links_lead_somewhere():
    for page in PAGES:
        for target in re.findall(r"\]\(([^) ]+)\)", re.sub(r"(?ms)^```.*?^```", "", page.read_text())):
            name, _, anchor = target.partition("#")
            linked = page.parent / name if name else page
            assert linked.exists(), (page.name, target)
            if anchor:
                headings = re.findall(r"(?m)^#+ (.*)", linked.read_text())
                assert anchor in [text.lower().replace(" ", "-") for text in headings], (page.name, target)


def command_paths(command=fishsim, path=()):
    yield path
    if isinstance(command, click.Group):
        context = click.Context(command)
        for name in command.list_commands(context):
            yield from command_paths(command.get_command(context, name), (*path, name))


@pytest.mark.parametrize("path", list(command_paths()), ids=" ".join)
def test_help_has_an_example_that_works(cli, path):
    lines = cli(*path, "--help").stdout.partition("Example:\n")[2].partition("\n\n")[0].splitlines()
    assert any(" ".join(["fishsim", *path]) in line for line in lines)
    run_lines(cli, lines)


@pytest.mark.parametrize(
    ("page", "layouts"),
    [
        ("isoe.md", (isoe_deck.JOB, isoe_deck.CONTROL, isoe_deck.EQUATION)),
        ("quotae.md", (quotae_deck.JOB, quotae_deck.CONTROL, quotae_deck.RULE, quotae_deck.AGE)),
    ],
)
def test_card_tables(page, layouts):
    text = (ROOT / "docs" / page).read_text()
    for layout in layouts:
        for field, start, stop in layout.spans():
            key = "" if field.code == "IBERT" else f" `{field.name}`"
            assert f"| {start + 1}-{stop} | {field.format} | {field.code} |{key}" in text
