"""Circular orbits in two dimensions. The other kinds state only how they differ from this one."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from diskwake._accuracy import DAMPING
from diskwake._records import Array, Table


def has_gas(settings: Mapping[str, Any], name: str) -> bool:
    """Tell whether the settings name this gas."""
    return str(settings.get("thermodynamics")).lower() == name


def without(lacks: Mapping[str, str], *names: str) -> dict[str, str]:
    """Return what one kind lacks, less these names, which another kind has."""
    return {name: cure for name, cure in lacks.items() if name not in names}


class Circular:
    """What the package needs to know of a kind of problem."""

    # Parameters and columns, each with what to tell a user who wants to plot it.
    lacks: Mapping[str, str] = {
        "e_rate": "has no value for circular orbits: plot rows with e above 0",
        "beta_cool": "has no value for this gas: plot a survey that gives beta_cool",
        "torque_model_error": "has no value in two dimensions: plot a survey with dimensions: 3",
        **dict.fromkeys(
            DAMPING,
            "has no value in this model: plot a survey with dimensions: 3 and locally isothermal "
            "gas",
        ),
    }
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


class Cooling(Circular):
    """The gas has a cooling time."""

    lacks = without(Circular.lacks, "beta_cool")

    def applies(self, settings: Mapping[str, Any], e: Any) -> Any:
        return has_gas(settings, "cooling") or "beta_cool" in settings
