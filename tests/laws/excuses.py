"""The trials that are allowed to break a law. A pattern is matched to a trial's name as a shell would match it.

The complete sweep fails for a pattern that excuses nothing.
"""

from fnmatch import fnmatchcase

# By law, and then by reason, the trials in which the program is right.
EXEMPTIONS = {
    "numbers": {
        "Lowestoft's codes of sex and of effort, and its count of fleets, carry nothing that a fit needs": (
            "vpa/xsa/*.txt:line2.1",
            "sam/plain/fleet.txt:line2.1",
            *(f"{case}/fleet.txt:line{line}.[12]" for case in ("vpa/xsa", "sam/plain") for line in (5, 25)),
            "vpa/sams-folder/*.dat:line2.1",
            *(f"vpa/sams-folder/COD_survey.dat:line{line}.[12]" for line in (5, 24)),
        ),
        "a type code that another file has too gives way to the file's name, with a note at its line of the index": (
            *(f"vpa/xsa/{name}.txt:line2.2" for name in ("canum", "weca", "west", "natmor")),
        ),
        "model.cfg has a value for every fleet, though only a sum has a kind and only a survey by age an oldest age": (
            "vpa/sams-folder/COD_model.cfg:keyBiomassTreat.[12]",
            "vpa/sams-folder/COD_model.cfg:maxAgePlusGroup.[13]",
        ),
        "one row serves every year, however early the first": (
            "vpa/xsa/natmor.txt:line3.1",
            "vpa/xsa/matprop.txt:line3.1",
        ),
        "a limit has no effect until it is reached": (
            "vpa/saved/stock.yaml:assessment.controls.maxit",
            "bmdp3r/cards/deck.dat:line17.1",
            "bmdp3r/cards/deck.dat:line4[56].1",
        ),
        "IRUN chooses which annual series are printed, and the table holds them all": (
            "quotae/cards/deck.dat:line3.6",
        ),
    },
    "settings": {
        "it is checked against the table, and decides only where a cell such as 1,234 is in doubt": (
            "recruit/*/decimal",
            "trends/*/decimal",
            "vpa/*/decimal",
            "sam/*/decimal",
            "refpoints/*/decimal",
            "project/*/decimal",
            "mse/*/decimal",
        ),
        "it needs a workbook, which tests/readers has": tuple(
            f"{program}/any/sheet" for program in ("recruit", "trends", "vpa", "sam", "refpoints", "project", "mse")
        ),
        "it shares out the work, and must change no digit": ("risk/*/chunk_size", "mse/*/chunk_size"),
        "prob1 is another name for the default": ("risk/yaml/risk_measure", "mse/saved/risk_measure"),
        "the only problem is all of them": ("bmdp3r/file/problem",),
        "by default the saved curve does not say what it gives, and no choice is that": (
            "recruit/*/recruits_in restated",
        ),
        "a series that is named comes first in the tables, with the same numbers": (
            "trends/series/year_class restated",
        ),
        "it matters only where a catch is 0, as in the case zero-catch": (
            "vpa/murphy/keep_survivors",
            "vpa/no-weights/keep_survivors",
        ),
        "a limit has no effect until it is reached": ("mse/saved/max_closed",),
        "the program never reads this column of the stock, and says so": (
            "refpoints/any/number",
            "project/any/fecundity",
            "mse/any/fecundity",
        ),
        "a weight that is stated also replaces the one that the stock has for its first year": (
            "project/saved/weight restated",
            "mse/saved/weight restated",
        ),
        "with no discards, the catch is the landings": ("mse/ices/msy_of",),
    },
    "routes": {
        "a file in memory has no model.cfg beside it, and the user is warned": ("vpa/sams-folder/memory",),
        "a series takes its name from its file, and columns in memory have none": ("recruit/any/environment routes",),
        "an option that sets the catch options replaces those of the file": (
            "project/any/catch routes",
            "project/any/landings routes",
            "project/any/f_multiplier routes",
            "project/any/spawning_biomass routes",
        ),
        "without an assessment a replicate starts from one of the draws, and not from the fit": (
            "vpa/*/bootstrap refitted",
        ),
    },
}


def patterns_of(law):
    return [pattern for group in EXEMPTIONS[law].values() for pattern in group]


def excuse_for(law, trial_name):
    """The first pattern that excuses this trial, or None."""
    return next((pattern for pattern in patterns_of(law) if fnmatchcase(trial_name, pattern)), None)
