"""Takes from an R file the stock, the surveys or the configuration that a program needs."""

from collections.abc import Collection

from fishsim.errors import InputError, Notes
from fishsim.readers.at_age.stock_file import StockFile
from fishsim.readers.at_age.tuning_file import Survey
from fishsim.readers.r import contents
from fishsim.readers.r.contents import INDEX, INDICES, SAM_CONFIGURATION, SAM_DATA, STOCK, TABLE, Found, choose
from fishsim.readers.r.flr import read_flindex, read_flstock
from fishsim.readers.r.sam_lists import SamData, configuration_keys, with_stated_ages
from fishsim.readers.sam.keys import Key
from fishsim.readers.settings import Node, Section, mapping_node
from fishsim.readers.source import Source
from fishsim.readers.tables.labels import plain_name
from fishsim.readers.tables.opening import table_of_r_object
from fishsim.readers.tables.selection import Selection, selection_of
from fishsim.readers.tables.table import DataTable

_BESIDE_THE_CATCH = ("surveys", "configuration")  # keys of `where` that choose other objects of the same file


def _chosen_stock(section: Section, source: Source, notes: Notes) -> tuple[Found, Selection]:
    selection = {key: wanted for key, wanted in selection_of(section).items() if key not in _BESIDE_THE_CATCH}
    return choose(source, (STOCK, SAM_DATA, TABLE), "stock", selection, notes)


def read_r_stock(
    section: Section, source: Source, notes: Notes, not_needed: Collection[str] | None = None
) -> StockFile | DataTable:
    """With `not_needed`, it is read for a new assessment, to which settings give those quantities."""
    found, rest = _chosen_stock(section, source, notes)
    section.note_no_effect("on one of R's files", "sheet", "decimal")
    if found.kind == TABLE:
        return table_of_r_object(found, source, rest, notes)
    if found.kind == STOCK:
        return read_flstock(found, source, rest, notes, not_needed)
    if not_needed is None:
        advice = f"fit it with fishsim run sam {source.name} --save stock.yaml, and give that file"
        raise InputError(found.place(source), f"this is SAM's data, and an assessed stock is needed; {advice}")
    _refuse_selection(rest)
    stock_file = SamData(found, source, notes).stock_file()
    configuration = None
    if "configuration" not in section:
        configuration = _beside(section, source, (SAM_CONFIGURATION,), "configuration", Notes())
    return with_stated_ages(stock_file, dict(configuration.value.members())) if configuration else stock_file


def _refuse_selection(selection: Selection) -> None:
    for key, wanted in selection.items():
        wanted[0].fail(f"SAM's lists have no {key} to choose by; --years and --ages take a part of them")


def sam_data_of(section: Section, source: Source) -> SamData | None:
    """The list that the catch is read from, if it is SAM's."""
    found, _ = _chosen_stock(section, source, Notes())
    return SamData(found, source, Notes()) if found.kind == SAM_DATA else None


def _beside(section: Section, source: Source, kinds: tuple[str, ...], key: str, notes: Notes) -> Found | None:
    """The object of these kinds in the catch's own file. One in the same list as the catch is preferred."""
    candidates = contents.contents(source, kinds)
    selection = {own: wanted for own, wanted in selection_of(section).items() if own == key}
    if not (candidates or selection):
        return None
    stock, _ = _chosen_stock(section, source, Notes())
    fellows = [one for one in candidates if one.path[:-1] == stock.path[:-1]]
    if len(fellows) == 1 < len(candidates) and not selection:
        selection = {key: [Node(fellows[0].full_name, source.place, notes)]}
    return choose(source, kinds, key, selection, notes)[0]


def surveys_beside(section: Section, source: Source, notes: Notes) -> Node | None:
    """What the setting `surveys` would be, for those in the catch's own file."""
    stock, _ = _chosen_stock(section, source, Notes())
    where: dict[str, object] = {}
    if stock.kind == SAM_DATA:
        where["object"] = stock.full_name
    elif contents.contents(source, (INDICES,)) or "surveys" in selection_of(section):
        found = _beside(section, source, (INDICES, INDEX), "surveys", Notes())
        where["object"] = found.full_name if found else ""
    elif not contents.contents(source, (INDEX,)):
        return None
    for key, wanted in selection_of(section).items():
        if plain_name(key) in ("iter", "iteration"):
            where["iter"] = [node.value for node in wanted]
    entry = {"file": Node(source.name, source.place, notes, held=source)}
    if where:
        entry["where"] = mapping_node(where, source.place, notes)
    return Node({key: (source.place, node) for key, node in entry.items()}, source.place, notes)


def read_r_surveys(entry: Section, source: Source, notes: Notes) -> list[Survey] | DataTable:
    """All of one collection or, in a file that has none, every lone index."""
    selection = selection_of(entry)
    kinds = (INDICES, INDEX, SAM_DATA)
    lone = contents.contents(source, kinds)
    if lone and all(one.kind == INDEX for one in lone) and not selection.keys() & {"surveys", "object"}:
        chosen, rest = lone, selection
    else:
        found, rest = choose(source, (*kinds, TABLE), "surveys", selection, notes)
        chosen = [found]
    if chosen[0].kind == TABLE:
        return table_of_r_object(chosen[0], source, rest, notes)
    if chosen[0].kind == SAM_DATA:
        _refuse_selection(rest)
        return SamData(chosen[0], source, notes).surveys()
    surveys = []
    for found in chosen:
        members = found.value.members() if found.kind == INDICES else [("", found.value)]
        for number, (name, index) in enumerate(members, 1):
            own = " ".join((name or "".join(index.attribute_texts("name")[:1])).split())
            fallback = found.path[-1] if found.kind == INDEX else f"{found.path[-1]} {number}"
            surveys.append(read_flindex(index, own or fallback, found.place(source), rest, notes))
    return surveys


def configuration_beside(section: Section, source: Source, notes: Notes) -> dict[str, Key] | None:
    """That in the catch's own file, if it has one."""
    found = _beside(section, source, (SAM_CONFIGURATION,), "configuration", notes)
    return configuration_keys(found, source) if found else None


def read_r_configuration(section: Section, source: Source, notes: Notes) -> dict[str, Key]:
    selection = {key: wanted for key, wanted in selection_of(section).items() if key == "configuration"}
    found, _ = choose(source, (SAM_CONFIGURATION,), "configuration", selection, notes)
    return configuration_keys(found, source)
