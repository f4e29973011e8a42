"""The layouts that surveys come in, each tuning the same stock by ADAPT."""

import numpy as np

from tests.laws.case import Case
from tests.laws.random_stock import SURVEY_TIME, rounded
from tests.support import table_text


def _case(stock, name, files, surveys=None, **settings):
    """Only the files that are given here are tried."""
    given = {
        "catch": "catch.csv",
        "surveys": surveys or list(files),
        "method": "adapt",
        "adapt": {"flat_from": stock.ages[3]},
        "plus_group": True,
        "m": rounded(stock.m),
        "weights": rounded(stock.weights[-1]),
        "maturity": rounded(stock.maturity),
        "mean_f_ages": stock.mean_f_ages,
        "leave_one_out": False,
    }
    others = {"catch.csv": stock.wide_table(stock.catch), "trawl.csv": stock.survey_table()}
    return Case("vpa", name, stock, given | settings, others | files, only=tuple(files))


def _biomass(stock):
    present = stock.numbers * np.exp(-SURVEY_TIME * (stock.f + stock.m))
    return (present * stock.weights[-1]).sum(axis=1) * stock.scatter(stock.noise, len(stock.years))


def _with_effort(stock):
    ages = len(stock.ages) - 1
    index, effort = stock.index(ages), stock.random.uniform(50, 150, (len(stock.years), 1))
    by_age = {f"age{age}": column for age, column in zip(stock.ages, rounded((index * effort).T), strict=False)}
    timing = [SURVEY_TIME] * len(stock.years)
    return {
        "catches.csv": stock.long_table(ages, timing=SURVEY_TIME, effort=effort, catch=index * effort),
        "rates.csv": stock.long_table(ages, timing=SURVEY_TIME, effort=effort, cpue=index),
        "by_age.csv": table_text(year=stock.years, timing=timing, effort=rounded(effort[:, 0]), **by_age),
    }


def _flr_export(stock):
    """As `as.data.frame` writes an FLIndices that has an index by age and one of biomass."""
    index = rounded(stock.index(len(stock.ages) - 1))
    rows = ["slot,age,year,unit,season,area,iter,data,cname"]
    for slot in ("index", "catch.n"):
        for year, values in zip(stock.years, index, strict=True):
            cells = zip(stock.ages, values, strict=False)
            rows += [f"{slot},{age},{year},unique,all,unique,1,{value},Trawl" for age, value in cells]
    rows += [f"effort,all,{year},unique,all,unique,1,2.5,Trawl" for year in stock.years]
    totals = zip(stock.years, rounded(_biomass(stock)), strict=True)
    rows += [f"index,all,{year},unique,all,unique,1,{value},Acoustic" for year, value in totals]
    return "\n".join([*rows, ""])


def _sams_folder(stock):
    """A survey by age whose oldest is a plus group, and one of exploitable biomass."""
    years = f"{stock.years[0]} {stock.years[-1]}"
    lines = ["Random surveys", "102", "Trawl", years, "1 1 0.2 0.3", f"{stock.ages[0]} {stock.ages[-2]}"]
    lines += [" ".join(map(str, [1, *row])) for row in rounded(stock.index(len(stock.ages) - 1))]
    lines += ["Fleet", years, "1 1 0.1 0.9", "-1 -1", *(f"1 {value}" for value in rounded(_biomass(stock)))]
    return {
        "COD_cn.dat": stock.lowestoft_file(2, stock.catch),
        "COD_survey.dat": "\n".join([*lines, ""]),
        "COD_model.cfg": "$keyBiomassTreat\n -1 -1 2\n$maxAgePlusGroup\n 1 0 0\n$corFlag\n 2\n",
    }


def survey_cases(stock):
    for name, text in _with_effort(stock).items():
        yield _case(stock, f"effort-{name.removesuffix('.csv')}", {name: text}, [{"file": name, "name": "trawl"}])
    stated = {"Trawl": {"timing": SURVEY_TIME}, "Acoustic": {"timing": SURVEY_TIME, "measures": "biomass"}}
    yield _case(stock, "flr-indices", {"indices.csv": _flr_export(stock)}, use_surveys=stated)
    biomass = table_text(year=stock.years, timing=[SURVEY_TIME] * len(stock.years), biomass=rounded(_biomass(stock)))
    both = ["trawl.csv", {"file": "acoustic.csv", "name": "acoustic"}]
    yield _case(stock, "biomass-index", {"acoustic.csv": biomass}, both)
    # A case's files are written if its settings name them, and no setting but a title can name a model.cfg.
    yield _case(stock, "sams-folder", _sams_folder(stock), "COD_survey.dat", catch="COD_cn.dat", title="COD_model.cfg")
