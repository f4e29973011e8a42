"""The input of `bmdp3r`: the problems of a deck or of YAML, by their numbers."""

from fishsim.errors import Notes
from fishsim.programs.bmdp3r.deck import bmdp_cards, read_bmdp_cards
from fishsim.programs.bmdp3r.problem import Regression
from fishsim.programs.bmdp3r.yaml_form import bmdp_yaml, read_bmdp_yaml
from fishsim.readers.declarations import Settings
from fishsim.readers.source import Source
from fishsim.readers.yaml_file import read_yaml


def read_bmdp3r_input(source: Source, options: Settings, notes: Notes) -> dict[int, Regression]:
    settings = options.under(read_yaml(source, notes), "bmdp3r") if source.is_yaml else options
    overrides = {"function": settings["function"]} if "function" in settings else {}
    if source.is_yaml:
        problems = read_bmdp_yaml(settings["problems"], overrides)
    elif "problems" in settings:
        settings["problems"].fail("this goes with YAML; `fishsim convert` turns cards into that")
    else:
        problems = read_bmdp_cards(source, overrides, notes)
    chosen = settings.value("problem", most=len(problems))
    return {number: problem for number, problem in enumerate(problems, 1) if chosen in (None, number)}


def convert_bmdp3r(source: Source, options: Settings, to_yaml: bool, notes: Notes) -> str:
    problems = list(read_bmdp3r_input(source, options, notes).values())
    return bmdp_yaml(problems, source.place) if to_yaml else bmdp_cards(problems)
