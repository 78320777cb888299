"""The kinds of problem. Other code asks a `Kind` what it needs, and never which kind it has."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from diskwake._kinds.circular import Circular as Kind
from diskwake._kinds.circular import Cooling
from diskwake._kinds.eccentric import Eccentric
from diskwake._kinds.three_d import Polytrope, ThreeD

__all__ = ["KINDS", "Kind", "kind_of", "where"]

KINDS = (Polytrope(), ThreeD(), Eccentric(), Cooling(), Kind())
"""A disk is of the first kind that applies to it."""


def kind_of(settings: Mapping[str, Any], e: float = 0.0) -> Kind:
    """Return the kind of one orbit with these settings."""
    return next(kind for kind in KINDS if kind.applies(settings, e))


def where(test: Callable[[Kind], bool], settings: Mapping[str, Any], e: Any) -> NDArray[np.bool_]:
    """Tell which of the orbits with the eccentricities `e` are of a kind that passes the test."""
    applies = [np.broadcast_to(kind.applies(settings, e), np.shape(e)) for kind in KINDS]
    return np.select(applies, [test(kind) for kind in KINDS], False)
