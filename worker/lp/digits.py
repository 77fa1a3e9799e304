"""Takes floating-point noise out of a solution, and keeps every digit that means something."""

import numpy as np

from worker.lp.program import Floats

_POWERS_OF_TEN = 10.0 ** np.arange(23)


def without_noise(values: Floats, typical: Floats | float) -> Floats:
    """354.99999999999994 becomes 355 and -1e-13 becomes 0, but 358.3333333333333 stays as it is."""
    size = np.maximum(np.abs(values), typical) + 1e-300
    digits = _POWERS_OF_TEN[np.minimum(np.maximum(8 - np.log10(size), 0), 22).astype(np.intp)]
    rounded = np.rint(values * digits) / digits
    tolerance = np.where(rounded == 0, 1e-11, 1e-13) * size
    return np.where(np.abs(rounded - values) <= tolerance, rounded, values) + 0.0
