"""The logarithms of sums of fish, as functions of one year's states, with their first three derivatives.

Everything that the model predicts rests on such a sum: survivors, a catch, an index, spawning biomass. Its terms are

    e = state + constant - exposure x F   [+ ln F]   [+ ln((1 - exp(-Z)) / Z)]

where the state is usually ln N at one age, and F is that age's. With p the share of each term in its sum, d its
gradient and D = d - sum(p d), the sum L = ln(sum(exp(e))) has

    gradient   sum(p d)
    Hessian    sum(p e'') along the F of each term, plus sum(p D D')

Most sums have one term, for which D is 0. Arrays are [..., year, row] or [..., year, row, state].
"""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fishsim.arrays import Floats, Real


class Term(NamedTuple):
    state: int
    f_state: int | None = None  # that of its F; None if it is not fished
    constant: Real = 0.0  # by year, as are `exposure` and `m`
    exposure: Real = 0.0
    times_f: bool = False
    m: Floats | None = None  # given for the fish alive on average over a year, at this natural mortality


class Row(NamedTuple):
    """ln(sum of the terms), less ln(sum of those that it is `over`)."""

    terms: Sequence[Term]
    over: Sequence[Term] = ()


class LogSums:
    """Some rows, over some years. The terms that stand alone come first, and the pooled ones after them."""

    def __init__(self, rows: Sequence[Row], years: int, states: int) -> None:
        sums = [(number, row.terms, 1.0) for number, row in enumerate(rows) if row.terms]
        sums += [(number, row.over, -1.0) for number, row in enumerate(rows) if row.over]
        sums.sort(key=lambda one: len(one[1]) > 1)
        terms = [term for _, own, _ in sums for term in own]
        sizes = np.array([len(own) for _, own, _ in sums], dtype=int)
        row_of_sum = np.array([number for number, _, _ in sums], dtype=int)
        signs = np.array([sign for _, _, sign in sums])

        self.shape = len(rows), states
        self.row_of = row_of_sum.repeat(sizes)
        self.sign = signs.repeat(sizes)
        self.sums_to_rows = signs[:, None] * (row_of_sum[:, None] == np.arange(len(rows)))
        self.terms_to_rows = 1.0 * (self.row_of[:, None] == np.arange(len(rows)))
        self.pooled = slice(int((sizes == 1).sum()), None)
        pool_sizes = sizes[sizes > 1]
        self.pool_of = np.arange(len(pool_sizes)).repeat(pool_sizes)
        self.pool_starts = np.cumsum(pool_sizes) - pool_sizes
        self.in_same_pool = 1.0 * (self.pool_of == self.pool_of[:, None])

        self.state = np.array([term.state for term in terms], dtype=int)
        self.f_state = np.array([term.f_state or 0 for term in terms], dtype=int)
        is_fished = np.array([term.f_state is not None for term in terms], dtype=bool)
        self.along_state = np.eye(states)[self.state]
        self.along_f = np.eye(states)[self.f_state] * is_fished[:, None]
        self.is_fished = 1.0 * is_fished
        self.times_f = np.array([float(term.times_f) for term in terms])
        self.constant = _by_year([term.constant for term in terms], years)
        self.exposure = _by_year([term.exposure for term in terms], years)
        self.averaged = np.flatnonzero([term.m is not None for term in terms])
        self.m = _by_year([term.m for term in terms if term.m is not None], years)

        # Where each term's slopes stand in a flattened [row, state].
        in_row = self.terms_to_rows[:, :, None]
        self.state_cells = (in_row * self.along_state[:, None]).reshape(len(terms), len(rows) * states)
        self.f_cells = (in_row * self.along_f[:, None]).reshape(len(terms), len(rows) * states)

    def at(self, states: Floats) -> "LogSumsAt":
        """For states[..., year, state]."""
        return LogSumsAt(self, states)


def _by_year(values: Sequence[Real], years: int) -> Floats:
    table = np.empty((years, len(values)))
    for column, value in enumerate(values):
        table[:, column] = value
    return table


class LogSumsAt:
    """The rows at given states. Derivatives are worked out when they are first asked for."""

    def __init__(self, sums: LogSums, states: Floats) -> None:
        self._sums = sums
        log_f = states[..., sums.f_state]
        f = np.exp(log_f) * sums.is_fished
        self._mortality = sums.exposure * f
        terms = states[..., sums.state] + sums.constant - self._mortality + sums.times_f * log_f
        self._f = f[..., sums.averaged]
        self._z = self._f + sums.m
        terms[..., sums.averaged] += np.log(-np.expm1(-self._z) / self._z)

        self._share = np.ones(terms.shape)
        if len(sums.pool_of):
            pooled = terms[..., sums.pooled]
            largest = np.maximum.reduceat(pooled, sums.pool_starts, axis=-1)
            sizes = np.exp(pooled - largest[..., sums.pool_of])
            totals = np.add.reduceat(sizes, sums.pool_starts, axis=-1)
            self._share[..., sums.pooled] = sizes / totals[..., sums.pool_of]
            terms = np.concatenate([terms[..., : sums.pooled.start], largest + np.log(totals)], axis=-1)
        self._signed_share = self._share * sums.sign
        self.value: Floats = terms @ sums.sums_to_rows

    @cached_property
    def _derivatives(self) -> tuple[Floats, Floats, Floats]:
        """e', e'' and e''' in ln F. With q = 1/(exp(Z) - 1), the slope of ln((1 - exp(-Z))/Z) in Z is q - 1/Z."""
        first = self._sums.times_f - self._mortality
        second = -self._mortality
        third = -self._mortality
        if len(self._sums.averaged):
            fq = self._f / np.expm1(self._z)
            ratio = self._f / self._z
            once = fq - ratio  # F times the first derivative in Z, and so on
            twice = ratio * ratio - fq * (self._f + fq)
            thrice = fq * (self._f + fq) * (self._f + 2 * fq) - 2 * ratio * ratio * ratio
            first[..., self._sums.averaged] += once
            second[..., self._sums.averaged] += once + twice
            third[..., self._sums.averaged] += once + 3 * twice + thrice
        return first, second, third

    @cached_property
    def gradient(self) -> Floats:
        """[..., year, row, state]."""
        sums, share = self._sums, self._signed_share
        flat = share @ sums.state_cells + (share * self._derivatives[0]) @ sums.f_cells
        return np.asarray(flat.reshape(*share.shape[:-1], *sums.shape))

    @cached_property
    def _departures(self) -> Floats:
        """D, [..., year, pooled term, state]."""
        sums = self._sums
        slopes = (
            sums.along_state[sums.pooled] + self._derivatives[0][..., sums.pooled, None] * sums.along_f[sums.pooled]
        )
        return np.asarray(slopes - (sums.in_same_pool * self._share[..., None, sums.pooled]) @ slopes)

    def hessian(self, weights: Floats) -> Floats:
        """The sum over rows of weight x Hessian, [..., year, state, state]."""
        sums = self._sums
        by_term = weights[..., sums.row_of] * self._signed_share
        states = sums.shape[1]
        if len(sums.pool_of):
            hessian = (self._departures * by_term[..., sums.pooled, None]).mT @ self._departures
        else:
            hessian = np.zeros((*weights.shape[:-1], states, states))
        np.einsum("...ii->...i", hessian)[...] += (by_term * self._derivatives[1]) @ sums.along_f
        return np.asarray(hessian)

    def hessians_times(self, vectors: Floats) -> Floats:
        """The sum over rows of each Hessian times its own of `vectors[..., year, row, state]`."""
        sums, share = self._sums, self._signed_share
        product = (share * self._derivatives[1] * vectors[..., sums.row_of, sums.f_state]) @ sums.along_f
        if len(sums.pool_of):
            along = np.vecdot(self._departures, vectors[..., sums.row_of[sums.pooled], :])
            product += combined(share[..., sums.pooled] * along, self._departures)
        return np.asarray(product)

    def traces(self, covariance: Floats, weights: Floats) -> tuple[Floats, Floats]:
        """Each row's tr(S x Hessian), for a fixed S[..., year, state, state]; and the gradient of their weighted sum.

        With k = e'' S(F, F) + D' S D for each term, the trace is sum(p k). Its gradient is sum(p k D), plus
        p (e''' S(F, F) + 2 e'' (S D)(F)) along the F of each term.
        """
        sums, (_, second, third) = self._sums, self._derivatives
        f_variance = covariance[..., sums.f_state, sums.f_state]
        k = second * f_variance
        along_f = third * f_variance
        by_term = weights[..., sums.row_of] * self._signed_share
        gradient: Real = 0.0
        if len(sums.pool_of):
            spread = self._departures @ covariance
            k[..., sums.pooled] += np.vecdot(spread, self._departures)
            along_f[..., sums.pooled] += 2 * second[..., sums.pooled] * np.vecdot(spread, sums.along_f[sums.pooled])
            gradient = combined((by_term * k)[..., sums.pooled], self._departures)
        return (self._signed_share * k) @ sums.terms_to_rows, gradient + (by_term * along_f) @ sums.along_f


def combined(weights: Floats, vectors: Floats) -> Floats:
    """The weighted sum of vectors[..., row, :] over their rows."""
    return np.asarray((weights[..., None, :] @ vectors)[..., 0, :])
