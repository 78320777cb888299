"""How far a row can be trusted, by its ``torque_error`` and its flags."""

from collections.abc import Collection
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from diskwake._records import Array

# The columns whose error follows from torque_error.
PARTS = ("torque_lindblad", "torque_corotation", "torque_inner", "torque_outer")
RATES = ("power", "radial", "a_rate", "e_rate")
SOLVED = ("torque", *PARTS, *RATES)

DAMPING = ("e_damping", "i_damping")
# The flags that say nothing about the torque, and the columns that each concerns.
DAMPING_FLAGS = {"damping_near_isco": DAMPING, "wide_warp": ("i_damping",)}


def flags_of(flags: ArrayLike, columns: Collection[str | None] = ()) -> NDArray[np.str_]:
    """Return the flags that concern the torque or one of these columns."""
    others = {flag for flag, own in DAMPING_FLAGS.items() if not set(own) & set(columns)}
    texts, places = np.unique(np.asarray(flags), return_inverse=True)
    kept = [",".join(it for it in text.split(",") if it not in others) for text in texts.tolist()]
    return np.array(kept, str)[places].reshape(np.shape(flags))


def relative_error(torque: NDArray[Any], error: NDArray[Any]) -> Array:
    """Return ``torque_error`` over max(1, |torque|). It also holds for power and rates."""
    return np.asarray(error / np.maximum(1, np.abs(torque)))


def is_too_uncertain(torque: NDArray[Any], error: NDArray[Any]) -> NDArray[np.bool_]:
    """Tell which rows have values that must not be integrated or interpolated."""
    return np.asarray(relative_error(torque, error) > 1)
