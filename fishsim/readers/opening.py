"""A program's input, whether it is a file or stands for one."""

from os import PathLike

from fishsim.errors import InputError, Notes, Place
from fishsim.readers.source import Source, open_source


def open_input(value: object, notes: Notes, folders: bool = False, wants_table: bool = False) -> Source:
    """A program's input: a path, or from Python whatever can stand for a file."""
    if isinstance(value, str | PathLike):
        return open_source(value, notes, folders=folders)
    from fishsim.readers.in_memory import source_in_memory

    if source := source_in_memory(value, notes, wants_table=wants_table):
        return source
    kinds = "a path, an open file, a DataFrame, a mapping of columns or of settings, or a result"
    raise InputError(Place("the input"), f"expected {kinds}, but found {type(value).__name__}")
