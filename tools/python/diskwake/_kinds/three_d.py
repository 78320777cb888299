"""Circular orbits in three dimensions."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from diskwake._accuracy import DAMPING
from diskwake._kinds.circular import Circular, has_gas, without
from diskwake._records import Array, Table, setting_value
from diskwake.fields import ROW_FIELDS, SETTINGS


def corotation_error(rows: Table) -> Array:
    """Return ``torque_model_error``. Releases without it had isothermal gas, where it is h0 q²."""
    isothermal = rows["h0"] * rows["q"] ** 2
    if "torque_model_error" not in (rows.dtype.names or ()):
        return np.asarray(isothermal)
    return np.where(np.isnan(rows["torque_model_error"]), isothermal, rows["torque_model_error"])


def model_error(rows: Table) -> Array:
    """Return the order of the model's whole error in Γ0, which adds h0² |torque| to that."""
    return np.asarray(corotation_error(rows) + rows["h0"] ** 2 * np.abs(rows["torque"]))


class ThreeD(Circular):
    """The disk has its thickness, and the field needs no softening."""

    lacks = without(Circular.lacks, "torque_model_error", *DAMPING) | dict.fromkeys(
        ("e_rate", *(name for name, field in ROW_FIELDS.items() if field.only_in_2d)),
        "has no meaning in three dimensions: choose another column, or plot a survey with "
        "dimensions: 2",
    )
    fixed_settings = ("field",)
    to_be_eccentric = "leave out dimensions=3, since eccentric orbits are solved in two dimensions"
    model_error = staticmethod(model_error)

    def applies(self, settings: Mapping[str, Any], e: Any) -> Any:
        return setting_value(SETTINGS["dimensions"], settings.get("dimensions", 2)) == 3


class Polytrope(ThreeD):
    """The gas is adiabatic."""

    lacks = ThreeD.lacks | {name: Circular.lacks[name] for name in DAMPING}

    def applies(self, settings: Mapping[str, Any], e: Any) -> Any:
        return super().applies(settings, e) and has_gas(settings, "adiabatic")
