"""The settings that say what a curve gives, and the curve as they leave it."""

from fishsim.models.population.recruitment import Curve, Scatter
from fishsim.readers.declarations import FLAG, NAME, NUMBER, Described, Setting, Settings
from fishsim.readers.fields import Range
from fishsim.readers.stocks.curve import MEASURES, PREDICTS

WHAT_IT_GIVES = (
    Setting(
        "predicts",
        NAME,
        "Whether the curve is the median of recruitment or its mean.",
        Described("a saved fit's, else mean"),
        choices=PREDICTS,
    ),
    Setting(
        "recruits_in",
        NAME,
        "What the curve's recruits are measured in, where it is joined to a stock.",
        Described("the curve's own, else numbers"),
        choices=MEASURES,
    ),
)
DETERMINISTIC_SETTINGS = (
    Setting(
        "bias_correct",
        FLAG,
        "Raise a curve that is the median of recruitment to its mean, by exp(sigma^2/2).",
        False,
        common=True,
    ),
    Setting(
        "sigma",
        NUMBER,
        "The standard deviation of ln recruitment, for bias_correct.",
        Described("a saved fit's"),
        Range(0, 5),
    ),
)
_WORTH_A_WARNING = 1.25


def as_stated(curve: Curve, section: Settings, is_stochastic: bool, of_environment: float = 1.0) -> Curve:
    """The curve with what the settings say of it. A deterministic program may raise it to the mean.

    `of_environment` is the factor by which the scatter of the environment raises the mean of recruitment.
    """
    curve = curve._replace(
        predicts=section.value("predicts", curve.predicts), recruits_in=section.value("recruits_in", curve.recruits_in)
    )
    if is_stochastic and "bias_correct" not in section:
        return curve
    if "sigma" in section:
        curve = curve._replace(scatter=(curve.scatter or Scatter(0.0, 0.0))._replace(sigma=section.value("sigma")))
    if not is_stochastic and not section.flag("bias_correct"):
        section.note_no_effect("without --bias-correct", "sigma", "predicts")
    if section.flag("bias_correct"):
        node = section["bias_correct"]
        is_mean = curve.predicts == "mean" or (curve.predicts is None and curve.scatter is None)
        if is_mean and of_environment != 1:
            return curve.times(of_environment)
        if curve.predicts == "mean":
            node.notes.note(node.place, "this has no effect, since the curve is the mean of recruitment already")
            return curve
        if curve.scatter is None:
            node.fail("this needs the scatter of recruitment; give --sigma, or a saved fit")
        return curve.times(curve._replace(predicts="median").mean_over_curve * of_environment)._replace(predicts="mean")
    mean_over_curve = curve.mean_over_curve * of_environment
    if "bias_correct" not in section and mean_over_curve > _WORTH_A_WARNING:
        node = section.get("recruitment") or section["sigma"]
        what = "the median of recruitment" if curve.mean_over_curve > 1 else "recruitment at the mean environment"
        doubt = f"the curve is {what}, and the mean is {mean_over_curve:.3g} times that"
        node.notes.warn(
            node.place, f"{doubt}; give --bias-correct for the mean, or --no-bias-correct to keep it as it is"
        )
    return curve
