"""The surveys of a file, whichever kind it is."""

from fishsim.readers.at_age.survey_tables import read_survey_table
from fishsim.readers.at_age.tuning_file import Survey, is_tuning_file, read_tuning_file
from fishsim.readers.r.reading import read_r_surveys
from fishsim.readers.settings import Section
from fishsim.readers.tables.opening import table_of


def read_surveys(entry: Section) -> list[Survey]:
    """`entry` has the `file`, and may say how a table is to be read."""
    source = entry["file"].source()
    notes = entry["file"].notes
    if source.is_r_file:
        table = read_r_surveys(entry, source, notes)
        if isinstance(table, list):
            return table
    elif not source.holds_table and is_tuning_file(source):
        return read_tuning_file(source, notes)
    else:
        table = table_of(entry, "file", source)
    return read_survey_table(table, table.find(entry["column"]) if "column" in entry else None)
