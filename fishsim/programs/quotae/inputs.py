"""The input of `quotae`: cards, YAML or a saved stock."""

from fishsim.errors import Notes
from fishsim.models.quota.inputs import QuotaDeck
from fishsim.programs.quotae.checks import QuotaRecords, SeriesFromOutside, assemble
from fishsim.programs.quotae.deck import quotae_cards, read_quotae_cards
from fishsim.programs.quotae.settings import FOR_ANY_INPUT
from fishsim.readers.declarations import Settings, read_settings
from fishsim.readers.source import Source


def read_records(
    source: Source,
    options: Settings,
    notes: Notes,
    series_in_order: bool = True,
    is_stochastic: bool = False,
    outside: SeriesFromOutside | None = None,
) -> QuotaRecords:
    """The input as it is written, before it is checked as a whole."""
    if source.is_yaml:
        from fishsim.programs.quotae.yaml_form import read_quotae_section

        return read_quotae_section(
            read_settings(source, options, "quotae", "stock", notes), series_in_order, is_stochastic, outside
        )
    for key in options.keys() - {setting.name for setting in FOR_ANY_INPUT}:
        options[key].fail("this goes with YAML; `fishsim convert` turns cards into that")
    records = read_quotae_cards(source, notes)
    records.title, records.units = options.value("title"), options.value("units")
    records.take_curve(options, is_stochastic, outside)
    return records


def read_quotae_input(source: Source, options: Settings, notes: Notes) -> QuotaDeck:
    return assemble(read_records(source, options, notes), notes)


def check_quotae_input(source: Source, options: Settings, notes: Notes) -> QuotaDeck:
    """Read a deck whose curve may be left for the command line to name."""
    records = read_records(source, options, notes)
    return assemble(records, notes, needs_series=records.curve is not None)


def convert_quotae(source: Source, options: Settings, to_yaml: bool, notes: Notes) -> str:
    from fishsim.programs.quotae.yaml_form import quotae_yaml

    deck = check_quotae_input(source, options, notes)
    return quotae_yaml(deck) if to_yaml else quotae_cards(deck, source.place, notes)
