"""The two shapes of a curve. Each starts at 0, and rises ever faster with u >= 0.

A square is u^2. The normal loss is G(6 - u), where G(z) = pdf(z) - z (1 - cdf(z)) of the standard normal.
"""

import numpy as np

from worker.lp.program import Floats, Mask

DEVIATIONS = 6.0
# The normal loss starts so flat that no solver would see it rise. It has this slope until it is higher.
FAINTEST = 1e-7
FAINT_UNTIL = 1.143625836098


def height(squared: Mask, u: Floats) -> Floats:
    return np.where(squared | (u > FAINT_UNTIL), true_height(squared, u), FAINTEST * u)


def true_height(squared: Mask, u: Floats) -> Floats:
    if squared.all():
        return u * u
    z = DEVIATIONS - u
    loss = _density(z) - z * _tail(z)
    return np.where(squared, u * u, np.where(u > 0, loss, 0))


def slope(squared: Mask, u: Floats) -> Floats:
    if squared.all():
        return 2 * u
    return np.where(squared, 2 * u, np.where(u > FAINT_UNTIL, _tail(DEVIATIONS - u), FAINTEST))


def bend(squared: Mask, u: Floats) -> Floats:
    """The second derivative."""
    return np.where(squared, 2.0 * (u > 0), _density(DEVIATIONS - u))


def where_slope(squared: Mask, slopes: Floats) -> Floats:
    if squared.all():
        return slopes / 2
    from scipy.special import ndtri  # SciPy takes longer to import than a small plant to solve

    normal = np.clip(DEVIATIONS + ndtri(np.clip(slopes, 0, 1)), 0, DEVIATIONS)
    return np.where(squared, slopes / 2, normal)


def _density(z: Floats) -> Floats:
    return np.asarray(np.exp(-0.5 * z * z) / np.sqrt(2 * np.pi))


def _tail(z: Floats) -> Floats:
    from scipy.special import ndtr

    return np.asarray(ndtr(-z))
