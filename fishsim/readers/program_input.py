"""The settings of a program whose INPUT is either YAML or its data file."""

from collections.abc import Iterable, Mapping

from fishsim.errors import Notes
from fishsim.readers.settings import Node, Section
from fishsim.readers.source import Source
from fishsim.readers.yaml_file import kind_of, read_yaml, top_section


def settings_of(
    source: Source,
    program: str,
    keys: Iterable[str],
    data_key: str,
    options: Mapping[str, Node],
    notes: Notes,
) -> tuple[Section, Source | None]:
    """The settings with the options laid over them, and INPUT itself if it is the data (or a saved stock)."""
    if source.is_yaml and kind_of(root := read_yaml(source, notes)) != data_key:
        section = top_section(root, program, keys)
        section.update(options)
        return section, None
    return Section({data_key: Node(source.name, source.place, notes), **options}, source.place), source
