"""The openings of other programs' files are model-written imitations."""

import pytest

from tests.support import table_text

OPENINGS = {
    "cod.dat": ("ASAP", "# ASAP VERSION 3.0\n# Cod\n#\n# Number of Years\n30\n# First Year\n1990\n"),
    "cod.rep": ("ASAP", "Age Structured Assessment Program (ASAP) Version 3.0\nStart time for run:\n"),
    "cod.rdat": ("ASAP", 'structure(list(\ninfo = structure(list(\nprogram = "ASAP3"))))\n'),
    "cod.inp": ("AGEPRO", "AGEPRO VERSION 4.2\n[CASEID]\nCod\n[GENERAL]\n2020 2025 1 9 10 1 1 0 123\n"),
    "data.ss": ("Stock Synthesis", "#C a data file\n1971 #_StartYr\n2001 #_EndYr\n1 #_Nseas\n"),
    "Report.sso": ("Stock Synthesis", "#V3.30.22.00;_safe;_compile_date:_Oct 30 2023\nStartTime: Mon\n"),
    "hake.ctl": ("Stock Synthesis", "#C control\n1 #_N_Growth_Patterns\n1 #_N_platoons\n0.2 0.3 x\n"),
}


@pytest.mark.parametrize("name", OPENINGS)
@pytest.mark.parametrize("program", ["refpoints", "vpa"])
def test_the_error_names_the_format_and_what_to_export(cli, write, program, name):
    format_name, text = OPENINGS[name]
    message = cli.error(program, write(name, text))
    assert f"file of {format_name}, which fishsim does not read" in message
    assert "export" in message


def test_a_folder_of_stock_synthesis(cli, write):
    folder = write("run/starter.ss", "data.ss\ncontrol.ss\n").parent
    for program in ("refpoints", "sam"):
        assert "this is a folder of Stock Synthesis" in cli.error(program, folder)


def test_a_table_that_only_mentions_one_is_read(cli, write):
    table = table_text(age=[1, "2+"], m=[0.2, 0.2], weight=[1, 2], maturity=[0, 1], selectivity=[1, 1])
    assert "reference_points" in cli.tables(
        "refpoints", write("stock.txt", f"# From Stock Synthesis and ASAP\n{table}")
    )
