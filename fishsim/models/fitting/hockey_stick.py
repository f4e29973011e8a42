"""The hockey stick's corner. Its sum of squares has a kink at every spawner value, so all are tried."""

import numpy as np

from fishsim.arrays import Floats


def best_corner(spawners: Floats, recruits: Floats, weights: Floats, effects: Floats, in_logs: bool) -> Floats:
    """The best (a, b) of R = a MIN(S, b) x effects, for each row of `weights` and `effects[fit, case]`.

    Between two neighbouring spawner values the slope and the plateau are separate least-squares problems, so
    each gap has one candidate corner, which is moved to the gap's nearer end if it falls outside.
    """
    order = np.argsort(spawners)
    s, r, w, u = spawners[order], recruits[order], weights[:, order], effects[:, order]

    def left(terms: Floats) -> Floats:
        return np.cumsum(terms, axis=1)[:, :-1]

    def right(terms: Floats) -> Floats:
        return np.cumsum(terms[:, ::-1], axis=1)[:, -2::-1]

    with np.errstate(all="ignore"):
        if in_logs:
            level = np.log(r / u)
            slope = level - np.log(s)
            n1, n2, sum1, sum2 = left(w), right(w), left(w * slope), right(w * level)
            inner = np.exp(sum2 / n2 - sum1 / n1)
        else:
            n1, n2, sum1, sum2 = (
                left(w * (s * u) ** 2),
                right(w * u**2),
                left(w * r * s * u),
                right(w * r * u),
            )
            inner = (sum2 / n2) / (sum1 / n1)
        corners = np.array(np.broadcast_arrays(np.clip(inner, s[:-1], s[1:]), s[:-1], s[1:]))
        if in_logs:
            shift = np.log(corners)
            total = sum1 + sum2 - n2 * shift
            squares = left(w * slope**2) + right(w * level**2) - 2 * shift * sum2 + n2 * shift**2
            slopes, misfit = np.exp(total / (n1 + n2)), squares - total**2 / (n1 + n2)
        else:
            slopes = (sum1 + corners * sum2) / (n1 + corners**2 * n2)
            misfit = -slopes * (sum1 + corners * sum2)
    flat = [
        part.transpose(1, 0, 2).reshape(len(w), -1) for part in (np.nan_to_num(misfit, nan=np.inf), slopes, corners)
    ]
    best = flat[0].argmin(axis=1)[:, None]
    return np.hstack([np.take_along_axis(part, best, axis=1) for part in flat[1:]])
