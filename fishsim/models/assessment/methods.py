"""The methods that are fitted to surveys. A new one needs only its line here."""

from fishsim.models.assessment.adapt.method import Adapt
from fishsim.models.assessment.method import Method
from fishsim.models.assessment.xsa.method import Xsa

METHODS: dict[str, type[Method]] = {
    Xsa.name: Xsa,
    Adapt.name: Adapt,
}
