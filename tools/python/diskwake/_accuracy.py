"""How far a row can be trusted, by its ``torque_error``."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from diskwake._records import Array

# The columns whose error follows from torque_error.
PARTS = ("torque_lindblad", "torque_corotation", "torque_inner", "torque_outer")
RATES = ("power", "radial", "a_rate", "e_rate")
SOLVED = ("torque", *PARTS, *RATES)


def relative_error(torque: NDArray[Any], error: NDArray[Any]) -> Array:
    """Return ``torque_error`` over max(1, |torque|). It also holds for power and rates."""
    return np.asarray(error / np.maximum(1, np.abs(torque)))


def is_too_uncertain(torque: NDArray[Any], error: NDArray[Any]) -> NDArray[np.bool_]:
    """Tell which rows have values that must not be integrated or interpolated."""
    return np.asarray(relative_error(torque, error) > 1)
