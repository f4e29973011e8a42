"""The model.cfg with which SAM would make the same fit."""

from fishsim.errors import Notes
from fishsim.models.assessment.sam.structure import KEYED, NONE, Structure
from fishsim.programs.sam.inputs import SamInput, read_sam_input
from fishsim.readers.declarations import Settings
from fishsim.readers.source import Source
from fishsim.writers.sam_configuration import configuration_text


def model_configuration(source: Source, options: Settings, to_yaml: bool, notes: Notes) -> str:
    """It has a row for each survey that is used, in the order of their files."""
    inputs = read_sam_input(source, options, notes)
    history = inputs.model.history
    fleets = "; ".join(f"{row['survey']}, {row['first_year']}-{row['last_year']}" for row in inputs.coverage)
    data = f"the catch at the ages {history.ages[0]}-{history.ages[-1]}, and these surveys: {fleets}"
    notes.note(None, f"SAM must be given the same data, which are {data}")
    if inputs.method.observation_weights or inputs.method.start:
        notes.note(None, "model.cfg cannot hold observation weights or starting values, so give SAM those too")
    if any(cells.any() for cells in history.placeholders.values()):
        notes.warn(None, "SAM takes a weight of 0 as it stands, so its results will differ; fill those in the files")
    for series in inputs.model.surveys:
        if inputs.method.structure.fleets[series.number].follows and len(series.columns) < len(history.ages):
            notes.warn(
                None,
                f"SAM sums {series.survey} over all the ages, so its fit will differ; leave out that survey's ages",
            )
    return configuration_text(_as_used(inputs), history)


def _as_used(inputs: SamInput) -> Structure:
    """SAM cannot drop a key that has no data."""
    structure = inputs.method.structure
    numbers = list(inputs.fleet_columns)
    fleets = []
    for number, columns in inputs.fleet_columns.items():
        fleet = structure.fleets[number]
        for field in KEYED:
            own = columns[:-1] if field == "distances" else columns
            keys = tuple(key if column in own else NONE for column, key in enumerate(getattr(fleet, field)))
            fleet = fleet._replace(**{field: keys})  # type: ignore[arg-type]
        fleets.append(fleet)
    extra = tuple(
        cell._replace(fleet=numbers.index(cell.fleet)) for cell in structure.extra_variances if cell.fleet in numbers
    )
    structure = structure._replace(fleets=tuple(fleets), extra_variances=extra)
    for field in KEYED:
        structure = structure.renumbered(field, sorted)
    return structure
