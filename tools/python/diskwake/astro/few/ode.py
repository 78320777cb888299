"""A disk in a trajectory of FastEMRIWaveforms (FEW)."""

import math
import os
from collections.abc import Callable
from functools import cache, partial
from numbers import Integral
from typing import Any, Literal

import numpy as np

from diskwake import units
from diskwake._records import Array
from diskwake._workers import thread_count
from diskwake.astro import validity
from diskwake.astro.few.arguments import Arguments
from diskwake.astro.few.disk_term import DiskTerm, Options
from diskwake.astro.few.eccentric.cache import location
from diskwake.astro.few.eccentric.grid import GridOptions
from diskwake.astro.few.eccentric.tables import Tables
from diskwake.astro.keywords import Source, for_inspiral

_RESOLUTIONS = (0.25, 16)


def few_ode(
    base: type,
    disk: Source,
    *,
    redshift: float = 0.0,
    outside: Literal["raise", "zero"] = "raise",
    rates: Any = None,
    cache: str | os.PathLike[str] | None = None,
    resolution: float = 1.0,
    workers: int = -1,
    progress: bool | None = None,
    base_arguments: int | None = None,
    **settings: Any,
) -> Callable[..., Any]:
    """Return a FastEMRIWaveforms ODE with the disk's torque added.

    Pass the result as `func` to `EMRIInspiral`, or in the `inspiral_kwargs` of a waveform's
    constructor. FEW ignores a `func` in the call of either. Masses and spin come from each call of
    the trajectory, also those of an `alpha_disk` or `beta_disk`. One more argument after x0 is the
    amplitude, which multiplies the disk's density and is 1 by default. The orbit must be
    equatorial.

    An eccentric orbit takes its rates from a table. Without `rates`, the table is built where
    trajectories need it. It serves all masses and amplitudes, but only one spin.

    A last stretch without a valid torque is left out with a `DiskWarning`, as in `dephasing`. After
    a call, ``trajectory.func.disk_term`` has the `last_stretch` and `last_stretch_bound` that a
    `Dephasing` has.

    Parameters
    ----------
    base
        A class of `few.trajectory.ode`, such as `KerrEccEqFlux` or `PN5`.
    disk
        A `Disk`. For circular orbits also a function from the radius in M to the torque on the
        secondary in N m (negative to drive it inward).
    redshift
        Of the source. FEW's masses are the observer's, 1 + z times those that the disk feels.
    outside
        Where the disk has no torque before a last stretch, "raise" a `NoTorqueError`, or take it
        as "zero" and warn. In FEW's root finders, such as `get_p_at_t`, it is always "zero".
    rates
        A survey of this disk over a grid of a and e, and perhaps chi: its path, a `Survey`, or the
        result of `diskwake.interpolate`.
    cache
        A folder, or a file whose name ends in .npz, in which built tables are kept.
    resolution
        Multiplies the number of nodes of a built table along each of its two axes.
    workers, progress
        The threads that build a table, and its progress bar, as in `diskwake.torque`.
    base_arguments
        How many additional arguments `base` itself takes. The amplitude follows them.
    **settings
        Any setting of `migration`, such as one softening `b`, or for circular orbits
        ``dimensions=3``. The default `tolerance` of a built table is 1e-2.
    """
    if not (isinstance(base, type) and hasattr(base, "modify_rhs")):
        raise TypeError("base must be an ODE class of FastEMRIWaveforms 2, such as PN5")
    validity.check_outside(outside)
    units.one_plus_z(redshift)
    settings = for_inspiral(disk, settings)
    thread_count(workers)
    resolution = units.number("resolution", resolution)
    if not _RESOLUTIONS[0] <= resolution <= _RESOLUTIONS[1]:
        raise ValueError(
            "resolution = {}: give a number from {} to {}".format(resolution, *_RESOLUTIONS)
        )
    if not (
        base_arguments is None or (isinstance(base_arguments, Integral) and base_arguments >= 0)
    ):
        raise ValueError(f"base_arguments = {base_arguments}: give a whole number from 0")
    if rates is not None and (cache is not None or resolution != 1):
        name = "resolution" if cache is None else "cache"
        raise ValueError(f"{name} is for a table that few_ode builds: give it or rates, not both")
    place = None if cache is None else location(cache)
    tables = Tables(disk, settings, rates, GridOptions(resolution, place, workers, progress))
    return partial(_make, base, Options(tables, redshift, outside, base_arguments))


def _make(base: type, options: Options, **keywords: Any) -> Any:
    """Build the ODE. Unlike its class, a partial of this function can be pickled."""
    ode = _with_disk(base)(**keywords)
    ode.disk_term, ode.base_arguments = DiskTerm(options), options.base_arguments
    ode.rebuild = partial(_make, base, options, **keywords)
    return ode


@cache
def _with_disk(base: Any) -> Any:
    """Return the subclass of a FEW ODE that adds a `disk_term` to its rates."""

    class WithDisk(base):  # type: ignore[misc]
        def add_fixed_parameters(
            self, m1: float, m2: float, a: float, additional_args: Any = None
        ) -> None:
            arguments = Arguments(additional_args, self.base_arguments)
            super().add_fixed_parameters(m1, m2, a, additional_args=arguments.for_base)
            self.disk_term.start(m1, m2, arguments, self)

        def modify_rhs(self, ydot: Array, y: Array, **keywords: Any) -> Array:
            base.modify_rhs(self, ydot, y, **keywords)
            if math.isfinite(ydot[0]):  # NaN marks a trial step past the separatrix
                # Arithmetic is several times faster with Python's floats than with NumPy's.
                orbit = self.get_pex(y.tolist() if isinstance(y, np.ndarray) else y)
                self.disk_term.add(ydot, self.a, orbit, self.use_ELQ)
            return ydot

        def __reduce__(self) -> tuple[Any, ...]:
            return self.rebuild, ()

    return WithDisk
