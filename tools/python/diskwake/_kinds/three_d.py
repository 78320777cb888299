"""Circular orbits in three dimensions."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from diskwake._kinds.circular import Circular
from diskwake._records import Array, Table, setting_value
from diskwake.fields import ROW_FIELDS, SETTINGS


def corotation_error(rows: Table) -> Array:
    """Return the size in Γ0 of the 3-D model's own error in rows with the flag near_corotation."""
    return np.asarray(rows["h0"] * rows["q"] ** 2)


def model_error(rows: Table) -> Array:
    """Return that error's order in Γ0: h0 q² + h0² |torque|."""
    return np.asarray(corotation_error(rows) + rows["h0"] ** 2 * np.abs(rows["torque"]))


class ThreeD(Circular):
    """The disk has its thickness, and the field needs no softening."""

    lacks = Circular.lacks | {name for name, field in ROW_FIELDS.items() if field.only_in_2d}
    if_lacking = (
        "has no meaning in three dimensions: choose another column, or plot a survey with "
        "dimensions: 2"
    )
    fixed_settings = ("field", "thermodynamics")
    to_be_eccentric = "leave out dimensions=3, since eccentric orbits are solved in two dimensions"
    model_error = staticmethod(model_error)

    def applies(self, settings: Mapping[str, Any], e: Any) -> Any:
        return setting_value(SETTINGS["dimensions"], settings.get("dimensions", 2)) == 3
