"""Law 2. A setting that is given changes the result, or is refused, or is said to have no effect.

Restating its default changes nothing.
"""

from functools import partial

from fishsim.programs import program_named
from tests.laws.case import from_files
from tests.laws.trial import Trial, says_unused
from tests.laws.values import NOT_TRIED, is_choice, is_described, is_wording, values_for


def settings_of(case):
    declared = program_named(case.program).settings
    return [one for one in declared if one.name not in NOT_TRIED and (one.name in case.only or not case.only)]


def changes(case, setting):
    """Each other value that is not refused, with its outcome. A setting that the case gives is last left out."""
    now = case.settings.get(setting.name, None if is_described(setting) else setting.default)
    values = [value for value in values_for(setting, case) if value != now and [value] != now]
    if setting.name in case.settings and not values:
        values = [None]
    for value in values:
        if not (outcome := from_files(case.but(**{setting.name: value}))).refusal:
            yield value, outcome


def has_effect(setting, outcome, base):
    if is_wording(setting):
        return outcome.words() != base.words()
    return bool(outcome.difference(base))


def _counts(case, setting):
    idle = []
    for value, outcome in changes(case, setting):
        speaker = from_files(case) if value is None else outcome
        if has_effect(setting, outcome, from_files(case)):
            if (
                value is not None
                and _denies(outcome, setting)
                and (_denies(from_files(case), setting) or _is_new(case, setting))
            ):
                return f"{value} changes {outcome.difference(from_files(case))}, but is said to have no effect"
            if not is_choice(setting):
                return None
        elif says_unused(speaker, [setting.name]):
            if not is_choice(setting):
                return None
        else:
            idle.append(value)
    # Where the default depends on the input, one of the choices is that default.
    spare = int(is_choice(setting) and is_described(setting) and _is_new(case, setting))
    return f"{idle} changes nothing, and nothing is said" if len(idle) > spare else None


def _is_new(case, setting):
    return setting.name not in case.settings


def _denies(outcome, setting):
    places = (f"({setting.name}): this has no effect", f"keyword {setting.name}: this has no effect")
    return any(place in remark for place in places for remark in outcome.remarks())


def _restated(case, name, value, may_be_refused):
    outcome = from_files(case.but(**{name: value}))
    if outcome.refusal and may_be_refused:
        return None
    difference = outcome.difference(from_files(case))
    return difference and f"{value} is the default, but gives another {difference}"


def _default_is_a_choice(case, setting):
    outcomes = [from_files(case.but(**{setting.name: value})) for value in values_for(setting, case)]
    if all(outcome.refusal for outcome in outcomes) or not all(
        outcome.difference(from_files(case)) for outcome in outcomes
    ):
        return None
    return "no choice gives what the default gives"


def trials(case, random):
    for setting in settings_of(case):
        name, key = f"{case.program}/{case.name}/{setting.name}", setting.name
        yield Trial(name, partial(_counts, case, setting))
        if key in case.defaults:
            yield Trial(f"{name} restated", partial(_restated, case, key, case.defaults[key], False))
        elif key in case.settings:
            continue
        elif is_described(setting) and is_choice(setting):
            yield Trial(f"{name} restated", partial(_default_is_a_choice, case, setting))
        elif setting.default is not None and not is_described(setting):
            yield Trial(f"{name} restated", partial(_restated, case, key, setting.default_words, True))


def _matters_somewhere(cases, name):
    for case in cases:
        for setting in (one for one in settings_of(case) if one.name == name):
            if any(has_effect(setting, outcome, from_files(case)) for _, outcome in changes(case, setting)):
                return None
            if name in case.settings and from_files(case.but(**{name: None})).refusal:
                return None
    return "no case shows it to have an effect; give it an example or a case in cases.py"


def program_trials(cases, seed):
    """A setting that every case refused would otherwise pass untried."""
    for setting in program_named(cases[0].program).settings:
        if setting.name not in NOT_TRIED:
            yield Trial(f"{cases[0].program}/any/{setting.name}", partial(_matters_somewhere, cases, setting.name))
