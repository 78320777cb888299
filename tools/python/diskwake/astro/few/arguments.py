"""What the call of a FEW trajectory tells: the disk's amplitude, and if a root finder made it."""

import inspect
import math
from collections.abc import Iterator
from types import FrameType
from typing import Any

import numpy as np

from diskwake._records import Array
from diskwake.astro import validity


class Arguments:
    """The additional arguments of one trajectory: those of the base ODE, and then the amplitude.

    Attributes
    ----------
    for_base
        What the base ODE gets as its `additional_args`.
    """

    def __init__(self, values: Any, base_count: int | None) -> None:
        self._given = [] if values is None or _is_placeholder(values) else list(values)
        self._base_count = base_count
        self.for_base = values
        if self._given and base_count is None:
            self.for_base = np.asarray(values).view(_Watched)

    def amplitude(self) -> float:
        """Return the amplitude. Call this after the base ODE has been evaluated once."""
        if getattr(self.for_base, "was_read", False):
            validity.warn(
                "base_arguments: the base ODE reads the additional arguments, so none of them is "
                "the disk's amplitude. Give few_ode their number as base_arguments="
            )
            return 1.0
        count = self._base_count or 0
        if len(self._given) > count + 1:
            raise TypeError(
                f"the trajectory has {len(self._given)} additional arguments, but takes {count} "
                "for the base ODE and 1 for the disk's amplitude: drop the others, or give few_ode "
                "base_arguments="
            )
        if len(self._given) <= count:
            return 1.0
        value = self._given[count]
        if np.ndim(value) or np.asarray(value).dtype.kind not in "iuf" or not math.isfinite(value):
            raise ValueError(f"the disk's amplitude is {value}: give a finite real number")
        return float(value)


class _Watched(np.ndarray[Any, Any]):
    """An array that notes whether a value has been read from it."""

    was_read = False

    def __getitem__(self, key: Any) -> Any:
        self.was_read = True
        return self.view(np.ndarray)[key]


def _is_placeholder(values: Array) -> bool:
    """Tell whether these are the [0.0] that `EMRIInspiral` passes when it has no arguments.

    An amplitude of zero arrives as an equal array. Only the call itself tells the two apart.
    """
    is_zero = len(values) == 1 and isinstance(values[0], float) and not values[0]
    return is_zero and has_no_arguments()


def has_no_arguments() -> bool:
    """Tell whether `EMRIInspiral` is running, and was called with nothing after x0."""
    return any("args" in it.f_locals and not it.f_locals["args"] for it in _running("get_inspiral"))


def is_searching() -> bool:
    """Tell whether one of FEW's root finders is running, which tries orbits far from its answer."""
    return any(_running("get_at_t", "get_p_at_t", "get_m2_at_t"))


def _running(*functions: str) -> Iterator[FrameType]:
    """Yield the frames of these functions among the callers, innermost first."""
    frame = inspect.currentframe()
    while frame := frame and frame.f_back:
        if frame.f_code.co_name in functions:
            yield frame
