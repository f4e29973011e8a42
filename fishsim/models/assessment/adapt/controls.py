"""The controls of ADAPT."""

from dataclasses import dataclass

from fishsim.models.assessment.method import control


@dataclass(frozen=True)
class AdaptControls:
    # The likelihood gives each series its own variance.
    objective: str = control("least-squares", "name", choices=("least-squares", "likelihood"))
    # If this is given, one multiplier of it is estimated in place of F at each age.
    selectivity: tuple[float, ...] = control((), "by_age", 1e-9, 1000, is_optional=True)
    flat_from: int = control(-1, "age", is_optional=True)  # the ages from this one up share their last F
    vpa: bool = control(False, "flag")  # the exact catch equation in place of Pope's
    tol: float = control(1e-7, "number", 0, 1)
    maxit: int = control(300, "whole", 1, 100_000)
    # Where the oldest age's F comes from in earlier years. By default it is a rule that converges.
    oldest_f: str = control("", "name", choices=("terminal", "linked", "mean"), is_optional=True)
    oldest_f_ages: range = control(range(0), "ages", is_optional=True)
