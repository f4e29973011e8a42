"""What each parameter stands for, in words and on its own scale."""

from collections.abc import Iterable
from itertools import groupby

import numpy as np

from fishsim.arrays import Real
from fishsim.models.assessment.sam.model import Model
from fishsim.models.assessment.sam.parameters import Label
from fishsim.models.assessment.sam.structure import Keys

_OF_FLEETS = {
    "logFpar": ("catchabilities", "catchability"),
    "logQpow": ("powers", "power"),
    "logSdLogObs": ("variances", "observation sd"),
    "transfIRARdist": ("distances", "correlation with the next age"),
}
_OF_CURVES = {
    "ricker": ("Ricker a, in R = a S exp(-b S)", "Ricker b"),
    "beverton-holt": ("Beverton-Holt a, in R = a S / (1 + b S)", "Beverton-Holt b"),
    "hockey-stick": ("recruits above the corner of the hockey stick", "spawning biomass at that corner"),
}


def runs_of(numbers: Iterable[int]) -> str:
    """Such as 1, 3-6."""
    runs = []
    for _, pairs in groupby(enumerate(sorted(set(numbers))), key=lambda pair: pair[1] - pair[0]):
        run = [number for _, number in pairs]
        runs.append(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]))
    return ", ".join(runs)


def ages_words(ages: Iterable[int]) -> str:
    """Such as age 1, or ages 3-6."""
    runs = runs_of(ages)
    return f"age {runs}" if runs.isdigit() else f"ages {runs}"


def meaning(model: Model, label: Label) -> str:
    """Of its `natural` value."""
    structure, ages = model.structure, model.history.ages

    def ages_with(keys: Keys) -> str:
        return ages_words(age for age, key in zip(ages, keys, strict=False) if key == label.key)

    match label.name:
        case "logSdLogFsta":
            return f"sd of the yearly step in ln F, {ages_with(structure.f_variances)}"
        case "logSdLogN":
            is_recruitment = [key == label.key for key in structure.n_variances] == [True] + [False] * (len(ages) - 1)
            return (
                "process sd of recruitment"
                if is_recruitment
                else f"process sd of ln N, {ages_with(structure.n_variances)}"
            )
        case "itrans_rho":
            which = "any two" if structure.f_correlation == "equal" else "neighbouring"
            return f"correlation of the steps in ln F, between {which} ages"
        case "logScale":
            years = (year for year, keys in structure.catch_scales if label.key in keys)
            return f"true catch over reported catch, {runs_of(years)}"
        case "logXtraSd":
            cells = [cell for cell in structure.extra_variances if cell.key == label.key]
            return f"factor on the observation sd of {len(cells)} cell(s), in {runs_of(cell.year for cell in cells)}"
        case "sigmaObsParUS":
            return "an element of an unstructured correlation"
        case "rec_pars" if structure.recruitment in _OF_CURVES:
            return _OF_CURVES[structure.recruitment][label.key]
        case "rec_pars":
            periods = np.searchsorted(structure.recruitment_breaks, model.history.years)
            return f"median recruitment, {runs_of(np.array(model.history.years)[periods == label.key].tolist())}"
    return _of_fleets(model, label)


def _of_fleets(model: Model, label: Label) -> str:
    field, words = _OF_FLEETS[label.name]
    parts = []
    for _, group in groupby(model.table.cells, key=lambda cell: cell.fleet):
        cells = list(group)
        keys = dict(enumerate(getattr(model.structure.fleets[cells[0].fleet], field)))
        own = [cell.age for cell in cells if keys.get(cell.column) == label.key]
        ages = [age for age in own if age is not None]
        if own:
            parts.append(f"{cells[0].name}, {ages_words(ages)}" if ages else cells[0].name)
    return f"{words}: {'; '.join(parts)}"


def natural(label: Label, value: Real) -> Real:
    """A parameter on the scale on which it is understood."""
    match label.name:
        case "itrans_rho":
            return np.tanh(value)
        case "transfIRARdist":
            return 0.5 ** np.exp(value)
        case "sigmaObsParUS":
            return value
    return np.exp(value)
