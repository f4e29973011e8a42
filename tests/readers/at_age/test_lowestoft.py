import pytest

from tests.support import PEERS, column, matrix, needs_peers

CATCH = "Catch\n1 2\n2000 2002\n1 3\n1\n10 20 30\n40 50 60\n70 80 90\n"
SUITE = {
    "canum.txt": CATCH,
    "natmor.txt": "M\n1 5\n2000 2002\n1 3\n3\n0.2\n",
    "west.txt": "Weights\n1 4\n1999 2003\n1 4\n2\n1 2 3 4\n",
    "matprop.txt": "Maturity\n1 6\n2000 2002\n1 3\n1\n" + "0 0.5 1\n" * 3,
}
OPTIONS = ("--terminal-f", 0.5)


@pytest.fixture
def plain(cli, write):
    table = write("plain.csv", "year,1,2,3\n2000,10,20,30\n2001,40,50,60\n2002,70,80,90\n")
    return cli.tables("vpa", table, *OPTIONS, "--m", 0.2, "--weights", "1,2,3", "--maturity", "0,0.5,1")


@pytest.mark.parametrize(
    "text",
    [
        CATCH.replace(" ", "\t").replace("\n", "\t\t\r\n"),
        CATCH.replace(" ", ","),
        CATCH.replace("0\n", "0  # a year\n") + "1 2 3\n\n",
        CATCH.replace("Catch", ""),
        CATCH.replace("10 20 30\n40 50 60\n70 80 90", "10 20\n30\n40 50\n60\n70 80\n9.0D1"),
        CATCH.replace("10 20 30\n40 50 60\n70 80 90", "2000 10 20 30\n2001 40 50 60\n2002 70 80 90"),
        CATCH.replace("0\n", "0 0\n"),
    ],
    ids=range(7),
)
def test_a_file_as_people_save_it(cli, write, plain, text):
    assert cli.tables("vpa", write("canum", text), *OPTIONS, "--m", 0.2)["numbers"] == plain["numbers"]


def test_an_index_and_a_sam_folder(cli, write, plain):
    for (name, text), sam in zip(SUITE.items(), ("cn", "nm", "sw", "mo"), strict=True):
        write(f"suite/{name}", text)
        write(f"sam/{sam}.dat", text.replace("\n1 5", "\n1 2"))
    index = write("suite/index.txt", "Stock\n1\n****\nCANUM.TXT\nwest.txt\nC:\\VPA\\matprop.txt\n")
    for source in (index, "suite", "sam"):
        assert cli.tables("vpa", source, *OPTIONS)["summary"] == plain["summary"]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("50", "-1", "line 7: the catch for 2001, age 2, is missing"),
        ("60", "NA", "line 7: the catch for 2001, age 3, is missing"),
        ("50", "5O", 'line 7: "5O" is not a number'),
        ("40 ", "", "line 7: the row for 2001 has 2 values, not 3"),
        ("70 80 90\n", "", "ends before its values for 2002"),
        ("\n1\n", "\n4\n", "line 5: expected a layout code"),
        ("2000 2002", "1 99999", "past the limit"),
    ],
)
def test_faults_are_named(cli, write, old, new, message):
    assert message in cli.error("vpa", write("canum", CATCH.replace(old, new)), *OPTIONS, "--m", 0.2)


@needs_peers
@pytest.mark.parametrize(
    ("source", "shape", "last_row"),
    [
        ("blue_whiting", (30, 10), 349637),
        ("cod_ns_sam", (52, 6), 10076.14838),
        ("herring_irlw/index.txt", (55, 7), 121),
        ("herring_nsas/index.txt", (71, 9), 462148),
    ],
)
def test_real_stocks_load_as_they_are(cli, source, shape, last_row):
    tables = cli.tables(
        "vpa", PEERS / "lowestoft" / source, *OPTIONS, "--plus-group", "--save", "stock.yaml", "--csv", "out"
    )
    assert (matrix(tables["catch"]).shape, matrix(tables["catch"])[-1, 0]) == (shape, last_row)
    assert min(column(tables["summary"], "spawning_biomass")) > 0
    cli("run", "recruit", "out/summary.csv", "--model", "hockey-stick", "--save", "curve.yaml")
    cli("run", "isoe", "stock.yaml")
    for program in ("refpoints", "project", "quotae"):
        cli("run", program, "stock.yaml", "--recruitment", "curve.yaml")
