"""The constants of a growth equation, as any program takes them."""

from fishsim.models.population.growth import GrowthEquation
from fishsim.readers.fields import ANY, POSITIVE, Field, Range
from fishsim.readers.settings import Node

GROWTH_FIELDS = (
    Field("LINF", "asymptotic_length", "asymptotic length", 10, 2, POSITIVE),
    Field("K", "k", "growth rate", 10, 6, POSITIVE, (0.01, 5)),
    Field("T0", "t0", "age at zero length", 15, 9, ANY, (-20, 5)),
    Field("A", "weight_coefficient", "length-weight coefficient", 15, 12, POSITIVE),
    Field("B", "weight_exponent", "length-weight exponent", 10, 6, Range(above=0, most=10), (2, 4)),
)


def read_growth(node: Node) -> GrowthEquation:
    return GrowthEquation(**node.section(GrowthEquation._fields).record(GROWTH_FIELDS))
