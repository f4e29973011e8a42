"""The joint density against a plain loop over its equations, and every derivative against differences."""

import math

import numpy as np
import pytest
from scipy.stats import multivariate_normal, norm

from fishsim.models.assessment.indices import AT_AGE, IndexSeries
from fishsim.models.assessment.sam.band import Factor
from fishsim.models.assessment.sam.errors import nll_hessian
from fishsim.models.assessment.sam.information import Information
from fishsim.models.assessment.sam.laplace import Density, Joint, find_mode
from fishsim.models.assessment.sam.model import Model
from fishsim.models.assessment.sam.structure import BIOMASS_KINDS, ExtraVariance, Fleet, Structure
from fishsim.models.population.history import History

YEARS, NO_KEYS, TIME = range(2000, 2007), (-1,) * 4, 0.4
CATCH = Fleet((0, 0, 1, 1), NO_KEYS, NO_KEYS, (0, 0, 1))
SURVEY = Fleet((2, 2, 2, -1), (0, 1, 1, -1), (0, -1, 1, -1), (2, 2, -1), plus_group=True)
SUM = Fleet((3, -1, -1, -1), (2, -1, -1, -1), (2, -1, -1, -1), NO_KEYS[1:], follows="spawning_biomass")
BASE = Structure(
    f_states=(0, 1, 2, 2),
    f_variances=(0, 1, 1, 1),
    n_variances=(0, 1, 1, 2),
    fleets=(CATCH, SURVEY, SUM),
    catch_scales=((2002, (0, 0, 1, -1)),),
    extra_variances=(ExtraVariance(0, 2001, 3, 0), ExtraVariance(1, 2003, 3, 0)),
)


def with_fleets(**changes):
    named = dict(zip(("catch", "survey", "total"), BASE.fleets, strict=True))
    return BASE._replace(fleets=tuple(fleet._replace(**changes.get(name, {})) for name, fleet in named.items()))


# By name: the first age, and the structure.
CASES = {
    **{f"f {name}": (1, BASE._replace(f_correlation=name)) for name in ("none", "equal", "ar", "parallel")},
    **{
        f"{name} {age}": (age, BASE._replace(recruitment=name))
        for name in ("ricker", "beverton-holt")
        for age in (0, 1, 3)
    },
    "hockey stick": (2, BASE._replace(recruitment="hockey-stick")),
    "means": (1, BASE._replace(recruitment="mean", recruitment_breaks=(2003,))),
    "ar": (1, with_fleets(catch={"correlation": "ar"}, survey={"correlation": "ar"})),
    "unstructured": (1, with_fleets(catch={"correlation": "unstructured"}, survey={"correlation": "unstructured"})),
    "variances": (1, with_fleets(catch={"weights_are_variances": True}, survey={"plus_group": False})),
    "unfished": (1, BASE._replace(f_states=(-1, 0, 1, 1))),
    **{kind: (1, with_fleets(total={"follows": kind})) for kind in BIOMASS_KINDS},
}


class Small:
    """Seven years of four ages, with gaps, weights, and fishing before spawning."""

    def __init__(self, name):
        first_age, self.structure = CASES[name]
        random = np.random.default_rng(0)

        def about(*values):
            return values * np.exp(0.15 * random.standard_normal((len(YEARS), 4)))

        biology = {
            "m": about(0.5, 0.3, 0.2, 0.2),
            "weight": about(0.2, 0.5, 1, 2),
            "catch_weight": about(0.3, 0.6, 1, 2),
        }
        biology |= {
            "maturity": about(0.1, 0.5, 0.7, 0.7),
            "f_before_spawning": about(0.3),
            "m_before_spawning": about(0.4),
        }
        catch = about(3, 6, 4, 3)
        catch[2, 1], catch[4], catch[5, 3] = np.nan, np.nan, 0
        ages = range(first_age, first_age + 4)
        self.history = History.of(YEARS, ages, name != "variances", ages[1:3], catch_number=catch, **biology)
        index, rows = about(3, 2, 1, 4), np.array([0, 1, 3, 4, 5, 6])
        by_age = [
            IndexSeries("by age", 1, AT_AGE, range(n, n + 1), 0.3, 0.5, rows[n:], index[rows[n:], n]) for n in range(3)
        ]
        self.surveys = (*by_age, IndexSeries("sum", 2, "biomass", range(4), 0.3, 0.5, rows, index[rows, 3]))
        self.weights = {(0, 2000, first_age + 1): 0.3, (1, 2003, 3): 2.0, (2, 2001, None): 4.0}
        self.model = Model(self.history, self.surveys, self.structure, self.weights)
        self.states = self.model.first_states() + 0.1 * random.standard_normal(self.model.first_states().shape)
        self.theta = self.model.first_parameters(self.states, {}) + 0.2 * random.standard_normal(len(self.model.labels))

    def joint(self, states=None, theta=None):
        density = Density.at(self.model.groups, self.theta if theta is None else theta)
        return Joint(density, self.states if states is None else states)

    def laplace(self, theta):
        return find_mode(Density.at(self.model.groups, theta), self.states, 1e-20)


class PlainLoop:
    """J, one year and one fleet at a time."""

    def __init__(self, case):
        self.case, self.structure, self.history = case, case.structure, case.history
        self.values = dict(zip(case.model.labels, case.theta, strict=True))
        self.n = np.exp(case.states[:, :4])
        self.f = np.array(
            [[0 if key < 0 else math.exp(row[4 + key]) for key in self.structure.f_states] for row in case.states]
        )
        self.z = self.f + self.history.m

    def value(self, name, key):
        return self.values.get((name, key), 0.0)

    def ssb(self, y):
        h = self.history
        before = h.f_before_spawning[y] * self.f[y] + h.m_before_spawning[y] * h.m[y]
        return sum(self.n[y] * h.maturity[y] * h.weight[y] * np.exp(-before))

    def caught(self, y):
        return self.n[y] * (1 - np.exp(-self.z[y])) * self.f[y] / self.z[y]

    def log_recruits(self, y):
        s, p0, p1 = self.ssb(max(y - self.history.ages[0], 0)), self.value("rec_pars", 0), self.value("rec_pars", 1)
        return {
            "random-walk": math.log(self.n[y - 1, 0]),
            "ricker": p0 + math.log(s) - s * math.exp(p1),
            "beverton-holt": p0 + math.log(s) - math.log(1 + s * math.exp(p1)),
            "hockey-stick": p0 - p1 + min(math.log(s), p1),
            "mean": p1 if YEARS[y] > 2003 else p0,
        }[self.structure.recruitment]

    def process(self, y):
        left = self.n[y - 1] * np.exp(-self.z[y - 1])
        means = [self.log_recruits(y), *np.log([left[0], left[1], left[2] + left[3] * self.history.plus_group])]
        sd = np.exp([self.value("logSdLogN", key) for key in self.structure.n_variances])
        states, rho = range(self.case.states.shape[1] - 4), math.tanh(self.value("itrans_rho", 0))
        apart = np.abs(np.subtract.outer(states, states))
        off = {"none": 0, "equal": rho, "ar": rho**apart, "parallel": 0.99}[self.structure.f_correlation]
        youngest = [self.structure.f_states.index(state) for state in states]
        f_sd = np.exp([self.value("logSdLogFsta", self.structure.f_variances[age]) for age in youngest])
        walk = multivariate_normal(self.case.states[y - 1, 4:], np.where(apart, off, 1) * np.outer(f_sd, f_sd))
        return -norm.logpdf(np.log(self.n[y]), means, sd).sum() - walk.logpdf(self.case.states[y, 4:])

    def total(self, y, kind):
        h, n, f, z = self.history, self.n[y], self.f[y], self.z[y]
        return {
            "spawning_biomass": self.ssb(y),
            "catch": self.caught(y) @ h.catch_weight[y],
            "exploitable_biomass": sum(f / sum(f) * n * np.exp(-z / 2) * h.catch_weight[y]),
            "biomass": n * np.exp(-TIME * z) @ h.weight[y],
            "numbers": sum(n * np.exp(-TIME * z)),
            "mean_f": f[1:3].mean(),
        }[kind]

    def cells(self, y, number):
        """The column, the observed value and the predicted logarithm of each."""
        fleet = self.structure.fleets[number]
        if number == 0:
            scales = dict(self.structure.catch_scales).get(YEARS[y], NO_KEYS)
            for a in np.flatnonzero((self.history.catch_number[y] > 0) & (self.f[y] > 0)):
                yield (
                    a,
                    self.history.catch_number[y, a],
                    math.log(self.caught(y)[a]) - self.value("logScale", scales[a]),
                )
        for series in (one for one in self.case.surveys if one.number == number and y in one.rows):
            a, alive = series.columns[0], self.n[y] * np.exp(-TIME * self.z[y])
            size = (
                self.total(y, fleet.follows)
                if fleet.follows
                else sum(alive[a : 4 if fleet.plus_group and a == 2 else a + 1])
            )
            has_power = fleet.follows in ("", "spawning_biomass", "exploitable_biomass")
            power = math.exp(self.value("logQpow", fleet.powers[a])) if has_power else 1
            yield (
                a,
                series.values[list(series.rows).index(y)],
                self.value("logFpar", fleet.catchabilities[a]) + power * math.log(size),
            )

    def sd(self, y, number, a):
        fleet, age = self.structure.fleets[number], self.history.ages[a]
        sigma = math.exp(self.value("logSdLogObs", fleet.variances[a]))
        if weight := self.case.weights.get((number, YEARS[y], None if fleet.follows else age)):
            return math.sqrt(weight) if fleet.weights_are_variances else sigma / math.sqrt(weight)
        is_extra = (number, YEARS[y], age, 0) in self.structure.extra_variances
        return sigma * math.exp(self.value("logXtraSd", 0) if is_extra else 0)

    def correlation(self, number):
        fleet, size = self.structure.fleets[number], 4 - number
        if fleet.correlation == "ar":
            along = np.cumsum([0, *(math.exp(self.value("transfIRARdist", key)) for key in fleet.distances)])
            return 0.5 ** np.abs(np.subtract.outer(along, along))
        lower = np.eye(4)
        if fleet.correlation == "unstructured":
            cells = [(row, column) for row in range(size) for column in range(row)]
            for key, cell in enumerate(cells, 6 * number):
                lower[cell] = self.value("sigmaObsParUS", key)
        product = lower @ lower.T
        return product / np.sqrt(np.outer(product.diagonal(), product.diagonal()))

    def joint(self):
        total = sum(self.process(y) for y in range(1, len(YEARS)))
        for y in range(len(YEARS)):
            for number in range(3):
                if cells := list(self.cells(y, number)):
                    columns, observed, predicted = zip(*cells, strict=True)
                    sd = np.array([self.sd(y, number, a) for a in columns])
                    covariance = self.correlation(number)[np.ix_(columns, columns)] * np.outer(sd, sd)
                    total -= multivariate_normal(predicted, covariance).logpdf(np.log(observed))
        return total


def differences(function, point, step=1e-5):
    """Central ones, with the point's own axes last."""
    nudges = step * np.eye(point.size).reshape(-1, *point.shape)
    return np.moveaxis([(function(point + nudge) - function(point - nudge)) / (2 * step) for nudge in nudges], 0, -1)


def dense(strips, reach):
    years, states, _ = strips.shape
    upper = np.zeros((years * states, (years + reach) * states))
    for year in range(years):
        upper[year * states : (year + 1) * states, year * states : (year + reach + 1) * states] = strips[
            year, :, : (reach + 1) * states
        ]
    upper = np.triu(upper[:, : years * states])
    return upper + np.triu(upper, 1).T


@pytest.fixture(scope="module", params=CASES)
def case(request):
    return Small(request.param)


def test_the_joint_density(case):
    assert case.joint().value == pytest.approx(PlainLoop(case).joint(), rel=1e-12)


def test_its_gradient_and_hessian_in_the_states(case):
    joint, strips = case.joint(), case.joint().hessian()
    assert joint.gradient.ravel() == pytest.approx(differences(lambda u: case.joint(u).value, case.states), abs=1e-6)
    by_differences = differences(lambda u: case.joint(u).gradient.ravel(), case.states)
    assert dense(strips, strips.shape[2] // strips.shape[1] - 2) == pytest.approx(by_differences, abs=1e-6)


def test_the_laplace_nll_and_the_band_of_the_inverse(case):
    laplace = case.laplace(case.theta)
    strips = laplace.joint.hessian()
    reach = strips.shape[2] // strips.shape[1] - 2
    hessian = dense(strips, reach)
    assert laplace.nll == pytest.approx(laplace.joint.value + np.linalg.slogdet(hessian / (2 * np.pi))[1] / 2, abs=1e-9)
    is_in_band = dense(np.ones(strips.shape), reach) > 0
    assert dense(laplace.inverse, reach) == pytest.approx(np.linalg.inv(hessian) * is_in_band, abs=1e-9)


def test_the_slopes_of_the_nll_and_of_the_mode_in_the_parameters(case):
    def nll_and_mode(theta):
        laplace = case.laplace(theta)
        return np.r_[laplace.nll, laplace.states.ravel()]

    laplace, slopes = case.laplace(case.theta), differences(nll_and_mode, case.theta)
    assert laplace.gradient == pytest.approx(slopes[0], abs=1e-5)
    assert Information(laplace).mode_slopes().reshape(slopes[1:].shape) == pytest.approx(slopes[1:], abs=1e-5)


@pytest.mark.parametrize("name", ["unstructured", "beverton-holt 3"])
def test_the_hessian_of_the_nll(name):
    case = Small(name)
    laplace = case.laplace(case.theta)
    hessian = nll_hessian(case.model, laplace, Information(laplace).mode_slopes(), np.full(len(case.theta), True))
    assert hessian == pytest.approx(differences(lambda theta: case.laplace(theta).gradient, case.theta), abs=2e-3)


def test_a_matrix_that_is_not_positive_has_no_factor():
    case = Small("ar")
    assert Factor.of(-case.joint().hessian()) is None
