import io
import sys

import numpy as np
import openpyxl
import pytest

from fishsim.errors import InputError, Notes
from fishsim.readers.source import Source
from fishsim.readers.tables.opening import read_table

CLEAN = "year,ssb,recruits\n1946,1234.5,20308\n1947,56.25,\n1948,43188,614\n"


def read(content, **settings):
    table = read_table(
        Source("data.csv", content.encode() if isinstance(content, str) else content), Notes(), **settings
    )
    years = table.years(table.need(["year"]))
    return np.array([years, *(table.numbers(table.need([name])) for name in ("ssb", "recruits"))])


def workbook(**sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(data := io.BytesIO())
    return data.getvalue()


ROWS = [
    ["Mackerel"],
    [],
    [None, "Year", "SSB", "Recruits"],
    [None, 1946, 1234.5, 20308],
    [None, 1947, 56.25],
    [None, 1948, 43188, "614"],
]


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace(",", "\t").encode("utf-16"),
        ("Año de pesca\n" + CLEAN).encode("cp1252"),
        CLEAN.replace(",", ";").replace(".", ","),
        "sep=|\n" + CLEAN.replace(",", "|"),
        "Year;SSB (t);Recruits [000s]\n1946;1.234,5;20.308\n1947;56,25;NA\n1948;43.188;614\n",
        'YEAR, SSB, RECRUITS\n1946, "1,234.5", "20,308"\n1947, 56.25, n/a\n1948, "43,188", 614\n',
        "year;ssb;recruits\n1946-47;1 234,5;20\u00a0308\n1947/48;56,25;-\n1948\u20131949;43 188;614\n",
        'year,ssb,recruits\n1946,"1234,5",20308\n1947,"56,25"\n1948,43188,614\n',
        "Table 14, biomass, 1946-48\n\n,,\n" + CLEAN.replace("\n", ",,\r\n,,\r\n"),
        "# from the survey\n" + CLEAN + "Total,44478.75,20922\nSource: the bulletin\n",
        CLEAN.replace("recruits\n", "recruits\n,(t),(thousands)\n"),
        "Mackerel in 1978\nyear  ssb     recruits\n1946  1234.5  20308\n1947  56.25   NA\n1948  43188   614\n",
        '"year" "ssb" "recruits"\n"1" 1946 1234.5 20308\n"2" 1947 56.25 NA\n"3" 1948 43188 614\n',
        '"","year","ssb","recruits"\n"1",1946,1.2345e+03,20308\n"2",1947,56.25,NA\n"3",1948.0,43188,614',
        workbook(data=ROWS, notes=[["About the data"]]),
        CLEAN.replace("recruits\n", "recruits\n,-,-\n"),
        "```csv\n" + CLEAN + "```\n",
        "| year | ssb | recruits |\n|---|---|--:|\n| 1946 | 1234.5 | 20308 |\n| 1947 | 56.25 | |\n| 1948 | 43188 | 614 |\n",
        CLEAN.replace("614", "６１４").replace("ssb", "ＳＳＢ"),
        "stock,year,ssb,recruits\ncod,1946,1234.5,20308\ncod,1947,56.25,\ncod,1948,43188,614\nTotal,,44478.75,20922\n",
    ],
    ids=range(21),
)
def test_tables_as_people_save_them(content):
    np.testing.assert_array_equal(read(content), [[1946, 1947, 1948], [1234.5, 56.25, 43188], [20308, np.nan, 614]])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace("614", "6I4"), 'row 4, column "recruits": "6I4" is not a number'),
        (CLEAN.replace("1234.5,20308", "x,y"), 'row 2, column "ssb": "x" is not a number'),
        (CLEAN.replace("43188", "43,188"), "row 4: the row has 4 cells, but the table has 3 columns"),
        (CLEAN.replace("614", "inf"), "is not a number"),
        (CLEAN.replace("1948", "1948-52"), "is not a year"),
        (CLEAN.replace("recruits", "SSB").replace("ssb", "Ssb"), "columns 2 and 3 are each called"),
        (CLEAN.replace("56.25", '"56,25"'), "with a decimal point"),
        ("year;ssb;recruits\n1946;1,234;5\n1947;2,500;6\n", '"1,234" could be 1234 or 1.234'),
        ("year ssb recruits\n1946 1 2\n1947 3\n1948 5 6\n", "row 3: the row has 2 cells"),
        ("year,ssb,recruits\n", "no rows of data"),
        (b"PK\3\4 not a zip", "not a readable .xlsx"),
        (b"\xd0\xcf\x11\xe0", "old .xls"),
        (workbook(one=ROWS, two=ROWS), "choose one with --sheet"),
        (
            workbook(one=[["year", "ssb", "recruits"], [1946, "2.058", 5], [1947, 185, 6]]),
            '"2.058" could be 2.058 or 2058',
        ),
        (CLEAN.replace("614", "10³"), '"10³" is not a number'),
    ],
    ids=range(15),
)
def test_faults_are_named(content, message):
    with pytest.raises(InputError) as error:
        read(content)
    assert message in str(error.value)


def test_a_doubt_can_be_settled():
    content = "year;ssb;recruits\n1946;1,234;5\n1947;2,500;6\n"
    assert read(content, decimal="comma")[1, 0] == 1.234
    assert read(content, decimal="point")[1, 0] == 1234
    assert read(workbook(one=[], two=ROWS, three=ROWS), sheet="two")[1, 0] == 1234.5


def test_a_workbook_without_the_extra(monkeypatch):
    content = workbook(data=ROWS)
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(InputError, match="needs the xlsx extra"):
        read(content)
