"""The five papers' tables, cut from their text and pasted unedited."""

import os
from functools import cache
from pathlib import Path

import pytest

import fishsim
from tests.programs.diff.test_pasted import next_commands
from tests.support import DECKS

pytestmark = pytest.mark.skipif("FISHSIM_PAPERS" not in os.environ, reason="FISHSIM_PAPERS is not set")


@cache
def result_of(sample):
    return fishsim.run(sample.partition("_")[0], DECKS / f"{sample}.yaml").to_json()


def cut(paper, first_line, last_line):
    lines = (Path(os.environ["FISHSIM_PAPERS"]) / f"{paper}.txt").read_text().split("\n")
    return "\n".join(lines[first_line - 1 : last_line]) + "\n"


# The counts are those of the printed cells that the sample has a number for.
@pytest.mark.parametrize(
    ("paper", "lines", "sample", "table", "counts"),
    [
        ("parrish1978", (464, 486), "vpa_least_squares", "growth", [24]),
        ("parrish1978", (572, 588), "vpa_parrish", "mortality_checks", [23]),
        ("parrish1978", (630, 638), "vpa_parrish", "sensitivity", [12]),
        ("parrish1978", (670, 724), "vpa_parrish", "fishing_mortality", [204]),
        ("parrish1978", (742, 798), "vpa_parrish", "biomass", [205]),
        ("parrish1978", (809, 820), "recruit_mackerel", "periods", [8]),
        ("parrish1978", (1069, 1092), "recruit_transport", "fits", [4]),
        ("prager1988", (94, 135), "vpa_prager_inputs", "catch", [185]),
        ("prager1988", (398, 442), "vpa_prager", "uncertainty", [74]),
        ("anderson1978", (274, 301), "vpa_anderson", "exploitation_index", [40]),
        ("anderson1978", (393, 411), "vpa_anderson", "selectivity", [32]),
        ("anderson1978", (428, 442), "project_anderson", "projection", [24]),
        ("anderson1978", (444, 486), "project_anderson", "projection", [120, 120, 80]),
    ],
)
def test_a_table_compares_at_once_or_by_the_command_that_its_error_gives(
    cli, write, paper, lines, sample, table, counts
):
    outcomes = [cli("diff", write("r.json", result_of(sample)), write("t.txt", cut(paper, *lines)), status=None)]
    if outcomes[0].exit_code == 2:
        outcomes = [cli(*command, status=None) for command in next_commands(outcomes[0])]
    for outcome, count in zip(outcomes, counts, strict=True):
        assert f": {count} numbers compared in {table}" in outcome.stdout.splitlines()[-1]


def test_pragers_table_3_compares_whole(cli, write):
    text, options = cut("prager1988", 151, 193), ("--table", "numbers", "--rtol", 0.005)
    result = write("r.json", result_of("vpa_prager"))
    assert cli("diff", result, write("t.md", text), *options).stdout.startswith("equal: 185 numbers")
    changed = cli("diff", result, write("t.md", text.replace("47,584", "99,999")), *options, status=1)
    assert "year=1929 age=5" in changed.stdout.splitlines()[0]


@pytest.mark.parametrize("lines", [(97, 104), (126, 130), (184, 187), (342, 347)])
def test_tables_that_the_scan_has_ruined_get_no_verdict(cli, write, lines):
    cli("diff", write("r.json", result_of("trends_sardine")), write("t.txt", cut("macgregor1964", *lines)), status=2)
