"""The kinds of harvest rule. A new one is a `Rule` in a file of its own, and a line in `KINDS`.

Its options, its columns in the tables, and its words in the answer all follow from the class.
"""

from fishsim.models.simulation.rules.constant_catch import ConstantCatch
from fishsim.models.simulation.rules.rule import Rule
from fishsim.models.simulation.rules.target_f import TargetF
from fishsim.models.simulation.rules.two_step_quota import TwoStepQuota

KINDS: list[type[Rule]] = [
    TargetF,
    ConstantCatch,
    TwoStepQuota,
]
