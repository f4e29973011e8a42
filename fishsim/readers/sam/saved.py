"""The state-space model's controls in a saved stock, which holds the text of the files that would give them."""

from typing import Any

from fishsim.models.assessment.sam.structure import Fleet, Structure
from fishsim.readers.sam.configuration import Configuration
from fishsim.readers.sam.tables import read_observation_weights, read_starts
from fishsim.readers.settings import Node
from fishsim.readers.source import Source
from fishsim.readers.tables.opening import read_table


def read_saved_control(kind: str, node: Node, ages: range) -> Any:
    if not isinstance(node.value, str):
        node.fail("expected the text of a file")
    source = Source(str(node.place), node.value.encode())
    if kind == "configuration":
        configuration = Configuration(source)
        configuration.refuse_what_is_not_covered()
        fleets = (Fleet.unused(len(ages)),) * configuration.fleet_count()
        return configuration.over(Structure((), (), (), fleets), ages)
    table = read_table(source, node.notes)
    return read_starts(table) if kind == "starts" else read_observation_weights(table, {})
