"""Circular orbits in two dimensions. The other kinds state only how they differ from this one."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from diskwake._records import Array, Table


class Circular:
    """What the package needs to know of a kind of problem."""

    lacks = frozenset({"e_rate"})  # parameters and columns
    if_lacking = "has no value for circular orbits: plot rows with e above 0"
    fixed_settings: tuple[str, ...] = ()  # those that leave the user no choice
    to_be_eccentric = ""  # what the user must change in the settings for an orbit with e > 0
    first_m = 1
    has_n = False  # whether each m has many modes n, which is costly enough to share among threads
    rates_follow_torque = True  # whether the power and the rates are multiples of the torque

    def applies(self, settings: Mapping[str, Any], e: Any) -> Any:
        """Tell whether an orbit is of this kind. `e` may be an array."""
        return True

    def model_error(self, rows: Table) -> Array:
        """Return the model's own error in Γ0, which ``torque_error`` leaves out; NaN if unknown."""
        return np.full(rows.shape, np.nan)
