"""The methods that are fitted to surveys. A new one needs only its line here."""

from fishsim.models.assessment.adapt.method import Adapt
from fishsim.models.assessment.method import Method
from fishsim.models.assessment.sam.method import Sam
from fishsim.models.assessment.xsa.method import Xsa

METHODS: dict[str, type[Method]] = {
    Xsa.name: Xsa,
    Adapt.name: Adapt,
    Sam.name: Sam,
}


def cohort_methods() -> dict[str, type[Method]]:
    """Those that `vpa` offers."""
    return {name: method for name, method in METHODS.items() if method.takes_catch_as_exact}
