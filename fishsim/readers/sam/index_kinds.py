"""What a code of keyBiomassTreat says that an index without ages measures."""

from fishsim.models.assessment.sam.structure import BIOMASS_KINDS, NONE
from fishsim.readers.sam.keys import Word

_CODES_OF_CATCHES = (3, 4)  # totals of the catch and of the landings, which no method here can fit


def measures_of(code: Word) -> str:
    """Empty for -1, which says nothing."""
    if code.whole() == NONE:
        return ""
    return "catch" if code.whole() in _CODES_OF_CATCHES else code.among(BIOMASS_KINDS)
