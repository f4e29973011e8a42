"""Files as assessment groups, R and spreadsheets write them. Each expected value is read off the file or derived here."""

import datetime
import io
import json

import numpy as np
import openpyxl
import pytest
from scipy.optimize import brentq

from tests.support import DATA, column, matrix, only, table_text

FILES = DATA / "files"
VPA = ("--m", 0.2, "--terminal-f", 0.4)
CATCH = np.array([[100, 200, 150, 60], [110, 190, 140, 70], [90, 210, 160, 65], [120, 180, 150, 75]])
WIDE = (FILES / "stacked-tables/catch.csv").read_text()
SPAWNERS = np.array([200, 900, 300, 700, 150, 1000, 400, 800, 250, 600, 350, 950])
RECRUITS = np.array([564, 566, 626, 726, 467, 515, 756, 615, 577, 760, 731, 541])
YEARS = range(2001, 2013)


def catch_of(cli, *arguments):
    result = cli.json("vpa", *arguments, *VPA)
    return matrix(result["tables"]["catch"]).tolist(), "\n".join(result["warnings"] + result["notes"])


def ricker_of(cli, *arguments):
    result = cli.json("recruit", *arguments)
    return column(result["tables"]["estimates"], "estimate"), "\n".join(result["warnings"] + result["notes"])


def ricker(spawners=SPAWNERS, recruits=RECRUITS):
    slope, intercept = np.polyfit(spawners, np.log(np.divide(recruits, spawners)), 1)
    return pytest.approx([np.exp(intercept), -slope], rel=1e-6)


def spawning_biomass(cli, *arguments):
    return cli.tables("vpa", *arguments)["summary"][0]["spawning_biomass"]


def first_years_numbers(catch, m=0.2, f=0.4):
    """Baranov's equation, back along each cohort from its last catch."""
    numbers = []
    for age in range(catch.shape[1]):
        *earlier, last = catch.diagonal(age)
        size = last * (f + m) / f / -np.expm1(-f - m)
        for caught in reversed(earlier):
            size *= np.exp(m + brentq(lambda x, c=caught, n=size: n * x / (x + m) * np.expm1(x + m) - c, 0, 20))
        numbers.append(size)
    return np.array(numbers)


def long_table(**columns):
    years, ages = np.divmod(np.arange(16), 4)
    return table_text(
        year=years + 2001, age=ages + 1, **{k: np.broadcast_to(v, (4, 4)).ravel() for k, v in columns.items()}
    )


def lowestoft(code, rows, layout=1):
    return f"Title\n1 {code}\n2001 2004\n1 4\n{layout}\n" + "".join(" ".join(map(str, row)) + "\n" for row in rows)


@pytest.mark.parametrize(
    ("name", "options", "catch", "said"),
    [
        ("age-column-dropped/pg.csv", (), [[120, 340, 210, 75], [150, 290, 230, 80], [98, 360, 190, 66]], '"PG"'),
        ("age-column-dropped/older.csv", (), [[120, 340, 210, 75], [150, 290, 230, 80], [98, 360, 190, 66]], '"older"'),
        ("flr-long-table/catch.csv", (), [[120, 340, 210], [150, 290, 230]], ""),
        ("format-guessed-wrongly/colon.dat", (), [[12, 34, 21], [15, 29, 23]], ""),
        ("format-guessed-wrongly/sam.dat", (), [[12, 34, 21], [15, 29, 23]], ""),
        ("lowestoft-commas/decimal.dat", (), [[12.5, 34.2, 21.7], [15.1, 29.8, 23.3]], ""),
        ("lowestoft-index-paths/out/index.txt", (), [[12, 34, 21], [15, 29, 23]], ""),
        ("lowestoft-index-paths/short/index.txt", (), [[12, 34, 21], [15, 29, 23]], "f.txt is not there"),
        ("missing-catch-year/cn.dat", ("--years", "2003-2005"), CATCH[1:].tolist(), ""),
        ("moving-plus-group/cn.dat", ("--ages", "1-4"), CATCH.tolist(), "in 2002"),
        ("moving-plus-group/catch.csv", ("--ages", "1-4"), CATCH.tolist(), "in 2001, 2002"),
        ("moving-plus-group/catch.csv", (), CATCH.tolist(), "age 4 holds all older fish"),
        ("report-labels/gp.csv", (), CATCH.tolist(), ""),
        ("stacked-tables/slots.csv", (), CATCH.tolist(), ""),
        ("stacked-tables/slots.csv", ("--where", "slot=catch.n"), CATCH.tolist(), ""),
        ("stacked-tables/halves.csv", (), CATCH.tolist(), "summed over 1, 2"),
        ("stacked-tables/halves.csv", ("--where", "step=2"), (CATCH / 2).tolist(), ""),
        ("workbook-refusals/merged.xlsx", (), [[120, 340], [150, 290]], ""),
    ],
)
def test_the_catch(cli, name, options, catch, said):
    read, remarks = catch_of(cli, FILES / name, *options)
    assert read == catch
    assert said in remarks


@pytest.mark.parametrize(
    ("program", "name", "message"),
    [
        ("vpa", "lowestoft-commas/empty.dat", "line 6: the catch for 2001, age 2, is missing"),
        ("vpa", "missing-catch-year/cn.dat", "year 2002 is missing; the longest unbroken run is --years 2003-2005"),
        ("vpa", "moving-plus-group/cn.dat", "give --ages 1-4 if the plus group started younger"),
        ("vpa", "two-digit-years/catch.csv", 'write "age" or "year"'),
        ("vpa", "workbook-formulas/catch.xlsx", "cell A4 holds a formula with no stored value"),
        ("recruit", "workbook-formulas/column.xlsx", "cell C2 holds a formula with no stored value"),
        ("recruit", "workbook-refusals/strict.xlsx", "Strict Open XML"),
        ("recruit", "workbook-refusals/sheet.ods", "OpenDocument (.ods)"),
        ("recruit", "repeated-years/two_stocks.csv", "choose with --where fishstock=abc"),
    ],
)
def test_an_error_names_the_cause(cli, program, name, message):
    assert message in cli.error(program, FILES / name, *(VPA if program == "vpa" else ()))


@pytest.mark.parametrize(
    "label", ["4+", "+gp", "4 +", "X4.", "age4plus", "4+gp", ">=4", ">3", "4 and older", "plus group", "PG"]
)
def test_a_label_marks_the_plus_group(cli, write, label):
    biology = ("--weights", "0.5,1,1.5,2", "--maturity", "0,0.5,1,1")
    cli("run", "vpa", write("catch.csv", WIDE.replace("4+", label)), *VPA, *biology, "--save", "stock.yaml")
    unfished = only(cli.tables("refpoints", "stock.yaml")["reference_points"], name="unfished")
    assert unfished["spawners_per_recruit"] == pytest.approx(
        0.5 * np.exp(-0.2) + 1.5 * np.exp(-0.4) + 2 * np.exp(-0.6) / -np.expm1(-0.2)
    )


def with_column(name, values):
    return "".join(f"{line},{value}\n" for line, value in zip(WIDE.split(), [name, *values], strict=True))


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (with_column("unaged", [1, 2, 3, 4]), 'not used: "unaged"'),
        (with_column("Mean 2-4", [1, 2, 3, 4]), 'not used: "Mean 2-4"'),
        (with_column("total", CATCH.sum(axis=1) + 50), "adds up to 510, not 560"),
        (with_column("3+", CATCH[:, 2:].sum(axis=1)), "age 3 has its own column"),
        (WIDE + "Geom. mean,1,2,3,4\nUnits,1,1,1,1\n", '"Geom. mean"'),
        (WIDE.replace("\n2003", "\nyear,1,2,3,4+\n2003"), "header is repeated"),
        (
            "age,2001,2002,2003,2004,Mean01-04\n"
            + "".join(f"{a},{','.join(map(str, c))},1\n" for a, c in enumerate(CATCH.T, 1))
            + "TOTALNUM,5,5,5,5,\nSOPCOF %,99,99,99,99,\n",
            '"TOTALNUM"',
        ),
        (
            "year,1,2,3,4+,4,5+\n2001,100,200,150,60,,\n2002,110,190,140,70,,\n2003,90,210,160,,45,20\n2004,120,180,150,,50,25\n",
            "holds all older fish",
        ),
        (long_table(catch=CATCH, effort=1), 'not used: "effort"'),
    ],
    ids=range(9),
)
def test_what_is_left_out_of_a_catch_is_named(cli, write, text, said):
    read, remarks = catch_of(cli, write("catch.csv", text))
    assert read == CATCH.tolist()
    assert said in remarks


@pytest.mark.parametrize(
    "text",
    [
        with_column("Total", CATCH.sum(axis=1)),
        WIDE.replace("year", "Age"),
        WIDE.replace("year", '""'),
        "# " + WIDE,
        "".join(",".join([*line.split(",")[1:], line.split(",")[0]]) + "\n" for line in WIDE.split()),
        WIDE.replace("2004", "2004*"),
        "".join(line.replace(",", "-12-31,", line[0] == "2") + "\n" for line in WIDE.split()),
    ],
    ids=range(7),
)
def test_a_sound_catch_gets_no_warning(cli, write, text):
    assert catch_of(cli, write("catch.csv", text), "--weights", 1, "--maturity", 1) == (CATCH.tolist(), "")


def test_a_long_table_gives_each_setting_its_own_column(cli):
    stock, maturity = FILES / "long-table-wrong-column/stock.csv", [0.25, 0.5, 0.75, 1]
    options = (stock, *VPA, "--weights", stock, "--maturity", ",".join(map(str, maturity)))
    assert spawning_biomass(cli, *options) == pytest.approx(first_years_numbers(CATCH) * [0.5, 1, 1.5, 2] @ maturity)
    fields = json.loads(cli("check", "vpa", *options, "--json").stdout)["tables"]["fields"]
    assert only(fields, place='column "weight"')["field"] == "weights"
    assert only(fields, place='column "catch"')["field"] == "catch"
    assert "no column of numbers is named for the maturity" in cli.error("vpa", stock, *VPA, "--maturity", stock)


def test_the_catch_is_never_read_as_weights(cli, write):
    assert "the very numbers of the catch" in cli.error(
        "vpa", write("c.csv", long_table(data=CATCH)), *VPA, "--weights", "c.csv"
    )


def test_biology_by_age_or_from_flrs_export(cli, write):
    numbers, folder = first_years_numbers(CATCH), FILES / "stacked-tables"
    expected = pytest.approx(numbers @ [0, 0.5, 1.5, 2])
    biology = ("--weights", folder / "biology.csv", "--maturity", folder / "biology.csv")
    assert spawning_biomass(cli, folder / "catch.csv", *VPA, "--no-plus-group", *biology) == expected
    assert spawning_biomass(cli, folder / "slots.csv", *VPA, "--maturity", "0,0.5,1,1") == expected
    slots = {"catch.n": CATCH, "stock.wt": [0.5, 1, 1.5, 2], "mat": [0, 0.5, 1, 1], "m": 0.2, "harvest": 9}
    assert spawning_biomass(cli, write("wide.csv", long_table(**slots)), "--terminal-f", 0.4) == expected
    rows = [f"{slot},{line},unique,all,1" for slot, v in slots.items() for line in long_table(v=v).split()[1:]]
    rows += [f"catch,{year},all,500,unique,all,1" for year in range(2001, 2005)]
    result = cli.json(
        "vpa", write("flr.csv", "\n".join(["slot,year,age,data,unit,season,iter", *rows])), "--terminal-f", 0.4
    )
    assert result["tables"]["summary"][0]["spawning_biomass"] == expected
    assert result["tables"]["catch_totals"][0]["landings"] == 500
    assert 'not used: "harvest"' in result["notes"][0]


def test_where_picks_the_stock_in_every_table(cli, write):
    for name, values in (("catch", CATCH), ("weight", 2)):
        lines = [
            f"{stock},{line}" for stock, k in (("cod", 1), ("hake", 3)) for line in long_table(v=k * values).split()[1:]
        ]
        write(f"{name}.csv", "\n".join([f"stock,year,age,{name}", *lines]))
    options = ("catch.csv", *VPA, "--weights", "weight.csv", "--maturity", 1)
    assert spawning_biomass(cli, *options, "--where", "stock=cod") == pytest.approx(
        2 * first_years_numbers(CATCH).sum()
    )
    assert "choose with --where stock=cod, or add them up with --sum-over" in cli.error("vpa", *options)
    assert "the choices are cod, hake" in cli.error("vpa", *options, "--where", "stock=ling")
    assert catch_of(cli, "catch.csv", "--sum-over", "stock")[0] == (4 * CATCH).tolist()


def test_parts_that_would_count_twice_or_are_missing(cli, write):
    halves = (FILES / "stacked-tables/halves.csv").read_text()
    assert "would count twice" in cli.error(
        "vpa", write("c.csv", halves.replace(",2,", ",total,").replace("Step,1,total", "Step,1,2")), *VPA
    )
    assert "2004 lack(s) some of the 2 parts" in catch_of(cli, write("c.csv", halves.rpartition("2004")[0]))[1]
    assert "--where iter=1" in cli.error("vpa", write("c.csv", halves.replace("Step", "iter")), *VPA)


def test_flrs_sixteen_files(cli, write):
    folder = FILES / "flr-suite-discards"
    whole = np.loadtxt(folder / "had-CANUM.txt", skiprows=5)
    landed = np.loadtxt(folder / "had-LANUM.txt", skiprows=5)
    for path in folder.iterdir():
        if path.stem not in ("had-CANUM", "had-WECA", "had-CATON"):
            write(f"parts/{path.name}", path.read_text())
    for index in (folder / "had-INDEX.txt", "parts"):
        result = cli.json("vpa", index, "--terminal-f", 0.5, "--save", "stock.yaml")
        assert matrix(result["tables"]["catch"]).tolist() == whole.tolist()
        assert result["tables"]["summary"][0]["spawning_biomass"] == pytest.approx(
            first_years_numbers(whole, f=0.5) @ [0, 0.15, 0.6, 1]
        )
        assert column(result["tables"]["catch_totals"], "landings") == [622, 580, 618, 571]
        assert "not used: had-F.txt, had-N.txt" in "".join(result["notes"])
        fields = json.loads(cli("check", "refpoints", "stock.yaml", "--json").stdout)["tables"]["fields"]
        fractions = [row["value"] for row in fields if row["field"] == "landed_fraction"]
        assert fractions == pytest.approx((landed / whole)[1:].mean(axis=0))
    assert "type code" not in catch_of(cli, folder / "had-CANUM.txt")[1]


def test_landed_numbers_in_a_sam_folder(cli):
    cli("run", "vpa", FILES / "landed-numbers/data", *VPA, "--save", "stock.yaml")
    fields = json.loads(cli("check", "refpoints", "stock.yaml", "--json").stdout)["tables"]["fields"]
    assert [row["value"] for row in fields if row["field"] == "landed_fraction"] == [0.5, 1, 1, 1]


def test_a_survey_beside_the_catch_is_named(cli, write):
    write("sam/cn.dat", lowestoft(2, CATCH))
    survey = write("sam/survey.dat", "Surveys\n101\nSpring\n2001 2004\n1 1 0.2 0.3\n1 2\n" + "1 5 6\n" * 4)
    write("sam/index.txt", "stock: cod\n1\ncn.dat\n****\n" + "****\n" * 8 + "survey.dat\n")
    for source in ("sam", "sam/cn.dat", "sam/index.txt"):
        assert "not used: survey.dat" in catch_of(cli, source)[1]
    assert "survey indices" in cli.error("vpa", survey, *VPA)


def test_commas_in_lowestoft_numbers(cli, write):
    thousands = write("canum", lowestoft(2, [[f"{10 * value:,}" for value in row] for row in CATCH]))
    assert "name the decimal mark" in cli.error("vpa", thousands, *VPA)
    assert catch_of(cli, thousands, "--decimal", "point")[0] == (10 * CATCH).tolist()
    options = (write("canum", lowestoft(2, CATCH)), "--terminal-f", 0.4, "--maturity", 1, "--weights", 1)
    m = write("natmor.txt", lowestoft(5, [["0,2"]], layout=3))
    assert spawning_biomass(cli, *options, "--m", m) == pytest.approx(first_years_numbers(CATCH).sum())


@pytest.mark.parametrize(
    ("name", "options", "expected", "said"),
    [
        ("column-names/summary.csv", (), ricker(), "give --lag 1"),
        ("recruitment-age-ignored/summary.csv", (), ricker(SPAWNERS[:9], RECRUITS[:9]), "3 years later"),
        ("repeated-years/twice.csv", (), ricker(), "12 row(s) repeat"),
        ("repeated-years/two_stocks.csv", ("--where", "fishstock=abc"), ricker(), ""),
        ("report-labels/mean_row.csv", (), ricker(), '"arith. mean"'),
        (
            "row-name-years/r_export.csv",
            ("--lag", 1),
            ricker([1250, 1480, 1730, 2610, 760], [2975, 3120, 2205, 2480, 3333]),
            "4, 8",
        ),
    ],
)
def test_the_pairs(cli, name, options, expected, said):
    estimates, remarks = ricker_of(cli, FILES / name, *options)
    assert estimates == expected
    assert said in remarks


def test_a_row_that_is_there_twice_counts_once(cli):
    estimates = cli.tables("recruit", FILES / "repeated-years/twice.csv")["estimates"]
    assert only(estimates, parameter="b")["std_error"] == pytest.approx(4.588e-5, rel=1e-3)


@pytest.mark.parametrize(
    "name",
    [
        "format-guessed-wrongly/hash.csv",
        *(f"workbook-refusals/{n}.xlsx" for n in ("dates", "hidden", "comment", "styled")),
    ],
)
def test_other_ways_of_saving_the_same_pairs(cli, name):
    assert ricker_of(cli, FILES / name)[0] == ricker(
        *np.loadtxt(FILES / "repeated-option/sr.csv", delimiter=",", skiprows=1).T[1:]
    )


@pytest.mark.parametrize("spawners", ["StockSize", "spawn.biomass", "SpawnBio", "adults", "SSB_total"])
@pytest.mark.parametrize("recruits", ["Recruit_0", "R(age 0)", "Rec"])
def test_common_column_names(cli, write, spawners, recruits):
    text = table_text(
        **{"Year": YEARS, recruits: RECRUITS, "Low_SSB": SPAWNERS / 2, spawners: SPAWNERS, "Fbar": SPAWNERS / 999}
    )
    estimates, remarks = ricker_of(cli, write("sr.csv", text))
    assert estimates == ricker()
    assert 'not used: "Low_SSB", "Fbar"' in remarks


def test_what_the_pairing_rests_on_is_said(cli, write):
    assert "counts rows" in ricker_of(cli, write("sr.csv", table_text(ssb=SPAWNERS, rec=RECRUITS)), "--lag", 1)[1]
    shared = write("sr.csv", table_text(year=[2001, *YEARS[:-1]], ssb=SPAWNERS, rec=RECRUITS))
    assert "2001 is on more than one row" in ricker_of(cli, shared)[1]
    aged = write("sr.csv", table_text(year=YEARS, ssb=SPAWNERS, rec=RECRUITS, recruit_age=[2] * 12))
    assert ricker_of(cli, aged)[0] == ricker(SPAWNERS[:-2], RECRUITS[2:])
    assert ricker_of(cli, aged, "--lag", 0) == (ricker(), "")
    by_birth = write("sr.csv", table_text(year_class=YEARS, ssb=SPAWNERS, rec=RECRUITS, recruitment_age=[2] * 12))
    assert ricker_of(cli, by_birth)[0] == ricker()


def workbook(rows, merge=None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    if merge:
        book.active.merge_cells(merge)
    book.save(data := io.BytesIO())
    return data.getvalue()


def test_formulas_and_merged_cells_that_are_not_needed_or_hold_numbers(cli, write):
    rows = [[datetime.date(2001 + n, 7, 1), *row, f"=SUM(B{n + 2}:E{n + 2})"] for n, row in enumerate(CATCH.tolist())]
    read, remarks = catch_of(cli, write("c.xlsx", workbook([["year", 1, 2, 3, 4, "total"], *rows])))
    assert read == CATCH.tolist()
    assert 'not used: "total"' in remarks
    merged = write("c.xlsx", workbook([["year", 1, 2, 3, 4], *(row[:-1] for row in rows)], "C2:C3"))
    assert "merged cells C2:C3" in cli.error("vpa", merged, *VPA)


def test_a_repeated_option_is_joined_or_refused(cli):
    pairs = FILES / "repeated-option/sr.csv"
    fits = cli.tables("recruit", pairs, "--model", "ricker", "--model", "cushing")["fits"]
    assert set(column(fits, "model")) == {"ricker", "cushing"}
    for repeat in (("--lag", 1, "--lag", 2), ("--transformed", "--no-transformed"), ("--csv", "a", "--csv", "b")):
        assert f"{repeat[0]} takes one value" in cli.error("recruit", pairs, *repeat)


@pytest.mark.parametrize("name", ["no_brackets", "no_decimals", "stream", "slash", "file", "label"])
def test_bmdp_formats(cli, name):
    cases = cli.tables("bmdp3r", FILES / f"bmdp-formats/{name}.dat")
    recruits, spawners = np.loadtxt(FILES / "bmdp-formats/cases.txt").T
    assert column(cases["cases"], "observed") == recruits.tolist()
    assert only(cases["variables"], name="S")["mean"] == spawners.mean()
    assert cases["fits"][0]["converged"]


def test_bmdp_csv_with_a_header_a_gap_and_a_declared_label(cli, write):
    write("cases.csv", 'id,r,s\n"a, b",3410,1250\n2,2975,1480\nc,,5\nd,3120,990\ne,2550,2105\n')
    deck = "/INPUT VAR=3. F=CSV. FILE='cases.csv'.\n/VAR NAMES=ID,R,S. LABEL=ID.\n/REGR DEP=R. NUM=6.\n/END\n"
    assert column(cli.tables("bmdp3r", write("job.dat", deck))["cases"], "observed") == [3410, 2975, 3120, 2550]
    assert "binary data cannot be read" in cli.error("bmdp3r", write("job.dat", deck.replace("F=CSV", "F=BINARY")))
    slash = (FILES / "bmdp-formats/slash.dat").read_text()
    assert "this case has 3 values for 2" in cli.error("bmdp3r", write("job.dat", slash.replace("1250 /", "1250 5 /")))


def test_a_lone_column_that_looks_like_years_is_the_years(cli, write):
    years = [1980, 1981, 1982, 1983, 1984, 1990, 1991, 1992, 1993, 1994]
    rows = [f"{year},{300 + 67 * (year % 9)},{500 + 41 * (year % 7)}" for year in years]
    fitted = cli.tables("recruit", write("sr.csv", "\n".join(["brood.yr,ssb,recruits", *rows])), "--lag", "1")
    assert [row["year"] for row in fitted["predictions"]] == [year for year in years if year + 1 in years]
