"""A tabulated disk in physical units, and the power law that fits it near each radius."""

from collections.abc import Callable
from functools import cached_property
from os import PathLike
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.interpolate import PchipInterpolator

from diskwake import units
from diskwake._records import Array, reals
from diskwake.fields import PARAMETERS
from diskwake.tables.disk_table import DiskTable

Convention = Literal["thickness", "sound_speed", "kerr"]

REACH = 2.0
"""The torque arises within this many scale heights of the orbit."""

_CELLS = 32
_ROUNDING = 1e-9  # in ln r: a change of units must not move an end row out of the table
# A table that lies on a limit of the solver may pass it by the rounding of its printed digits.
# Within this fraction of a limit, the limit is used.
_NEAR_LIMIT = 1e-4
_LOCAL = np.dtype([(name, float) for name in ("a", "surface_density", "h0", "p", "q", "misfit")])


class Disk:
    """A disk given by a table of radius, surface density and aspect ratio.

    The solver smooths the table, and uses its whole profile.

    Parameters
    ----------
    radius, surface_density, aspect_ratio
        The table's columns, with the rows in any order: lists, arrays, or columns of pandas or
        astropy. The aspect ratio is H/r. The surface density and the aspect ratio may each be one
        number. The innermost rows are dropped if either is zero there, as at the ISCO.
    radius_unit
        "M" (that is GM/c²), "Rs" (2GM/c²) or any length that astropy knows. Not needed for an
        astropy quantity.
    density_unit
        Such as "kg/m^2" or "g/cm^2". Not needed for an astropy quantity.
    mass
        The central mass for which the table was made, in solar masses. Needed unless radii are
        in M or Rs.
    smoothing
        The least half-width, in ln r, of the window in which `local` fits a power law. It changes
        a torque only with ``background="local"``.
    convention
        How H gives the sound speed c_s = H Ω. The choices differ only near a spinning hole.
        "kerr": with the Kerr Ω, so that h0 = H/r. "sound_speed": with the Newtonian Ω.
        "thickness": as "kerr", except that `local` takes q from the Newtonian Ω.

    Attributes
    ----------
    radius, surface_density, aspect_ratio : numpy.ndarray
        The table in ascending order, in M and kg/m².
    """

    def __init__(
        self,
        radius: ArrayLike,
        surface_density: ArrayLike,
        aspect_ratio: ArrayLike,
        *,
        radius_unit: Any = None,
        density_unit: Any = None,
        mass: float | None = None,
        smoothing: float = 0.05,
        convention: Convention = "thickness",
    ) -> None:
        if convention not in ("thickness", "sound_speed", "kerr"):
            raise ValueError(f"convention = {convention!r}: use thickness, sound_speed or kerr")
        self.convention = convention
        self.smoothing = units.positive("smoothing", smoothing, "")
        self.mass = None if mass is None else units.solar_masses("mass", mass)
        columns = (
            _scaled(radius, radius_unit, "radius_unit", lambda u: units.length_in_m(u, self.mass)),
            _scaled(surface_density, density_unit, "density_unit", units.density_in_si),
            _pure(aspect_ratio),
        )
        self.radius, self.surface_density, self.aspect_ratio = _table(*columns)
        self._x = np.log(self.radius)
        self._spacing = np.gradient(self._x)
        logs = np.log(np.column_stack([self.surface_density, self.aspect_ratio]))
        self._logs = PchipInterpolator(self._x, logs)
        self._integral = self._logs.antiderivative()

    def __repr__(self) -> str:
        return f"<Disk: {len(self.radius)} rows, {self.radius[0]:.4g} to {self.radius[-1]:.4g} M>"

    @cached_property
    def table(self) -> DiskTable:
        """The table as the solver takes it, with the surface density in kg/m²."""
        # Joining two grids can leave radii that differ only by rounding, which the solver refuses.
        is_new = np.diff(self._x, prepend=-np.inf) > _ROUNDING
        r, density, aspect = np.array([self.radius, self.surface_density, self.aspect_ratio])[
            :, is_new
        ]
        if self.convention == "sound_speed":
            return DiskTable(r, density, sound_speed=aspect / np.sqrt(r))
        return DiskTable(r, density, aspect_ratio=aspect)

    @property
    def density_scale(self) -> float:
        """The unit of the surface density that the solver gives for this disk, in kg/m²."""
        return 1.0

    def solver_keywords(self, chi: float) -> dict[str, Any]:
        """Return the keywords with which `diskwake.torque` solves this disk, for the spin `chi`."""
        return {"background": "table", "table": self.table, "boundary": "open"}

    def write(self, path: str | PathLike[str]) -> None:
        """Write the disk to a CSV file, for `read_disk` or as the `table` of a spec."""
        self.table.write(path, density_unit="kg/m^2")

    def local(self, a: ArrayLike, chi: float = 0.0) -> NDArray[np.void]:
        """Return the local power law at each radius `a`, in M, around a hole of spin `chi`.

        This is the disk that ``background="local"`` solves: a fit over two scale heights on each
        side of `a`.

        Returns
        -------
        numpy.ndarray
            Records of the shape of `a`, with NaN outside the table: `a`, `surface_density` in
            kg/m², the solver's `h0`, `p` and `q`, and `misfit`, the uncertainty of p or q that
            comes from the table's departure from a power law. A value that passes a limit of the
            solver only by rounding is put on that limit.
        """
        a, spins = np.broadcast_arrays(radii(a), reals("chi", chi))
        rows = np.full(a.shape, np.nan, _LOCAL)
        rows["a"] = a
        inside = (np.log(a) >= self._x[0] - _ROUNDING) & (np.log(a) <= self._x[-1] + _ROUNDING)
        value, slope, misfit = self._fit(np.log(a[inside]))
        kepler_over_kerr = 1 + spins[inside] * a[inside] ** -1.5
        shear = 1.5 / kepler_over_kerr if self.convention == "kerr" else 1.5  # -dlnΩ/dlnr
        stretch = kepler_over_kerr if self.convention == "sound_speed" else 1.0
        rows["surface_density"][inside] = np.exp(value[:, 0])
        rows["h0"][inside] = np.exp(value[:, 1]) * stretch
        rows["p"][inside] = -slope[:, 0]
        rows["q"][inside] = 2 * (shear - 1 - slope[:, 1])
        rows["misfit"][inside] = np.maximum(misfit[:, 0], 2 * misfit[:, 1])
        for name in ("h0", "p", "q"):
            rows[name] = _onto_limits(name, rows[name], _NEAR_LIMIT)
        return rows[()]

    def _fit(self, x: Array) -> tuple[Array, Array, Array]:
        """Return value, slope and misfit of (ln Σ, ln H/r) at each x = ln r.

        A weighted parabola is fitted to the table's means over the cells of a window. Means,
        unlike samples, see every row, so the result is smooth in x even for a noisy table.
        """
        reach = np.maximum(REACH * np.exp(self._logs(x)[:, 1]), self.smoothing)
        reach = np.maximum(reach, np.interp(x, self._x, self._spacing))
        ends = np.maximum(x - reach, self._x[0]), np.minimum(x + reach, self._x[-1])
        edges = np.linspace(*ends, _CELLS + 1, axis=1)
        means = np.diff(self._integral(edges), axis=1) / np.diff(edges)[..., None]
        offset = ((edges[:, 1:] + edges[:, :-1]) / 2 - x[:, None])[..., None]
        t = offset / reach[:, None, None]
        root_weight = 1 - t**2
        parabola = np.linalg.pinv(root_weight * t ** np.arange(3)) @ (root_weight * means)
        value, slope = parabola[:, 0], parabola[:, 1] / reach[:, None]
        residual = root_weight * (means - value[:, None] - slope[:, None] * offset)
        misfit = np.linalg.norm(residual, axis=1) / np.linalg.norm(root_weight * offset, axis=1)
        return value, slope, misfit


def radii(a: Any) -> Array:
    """Return orbital radii in M as an array, refusing what cannot be one."""
    values = units.orbital_radii(a)
    if not np.all((values > 1) & np.isfinite(values)):
        raise ValueError("a is the orbital radius in M, finite and above 1; the spin is chi")
    return _onto_limits("a", values, _ROUNDING)


def empty_inner_rows(radius: Array, *columns: Array) -> NDArray[np.bool_]:
    """Return which rows have a zero in some column, and lie inside every row that has none."""
    is_empty = np.any(np.array(columns) == 0, axis=0)
    innermost = np.nanmin(radius[~is_empty], initial=np.inf)
    return np.asarray(is_empty & (radius >= 0) & (radius < innermost))


def _onto_limits(name: str, values: Array, share: float) -> Array:
    """Put the values that pass a limit of a parameter by less than `share` of it on that limit."""
    clipped = np.clip(values, PARAMETERS[name].min, PARAMETERS[name].max)
    return np.where(np.abs(values - clipped) <= share * np.abs(clipped), clipped, values)


def _scaled(values: Any, unit: Any, keyword: str, size: Callable[[Any], float]) -> Array:
    """Convert a column whose unit is stated, or carried by the column, or both."""
    return units.floats(values) * units.agreed(size, keyword, unit, units.unit_of(values))


def _pure(values: Any) -> Array:
    """Return the aspect ratio; a quantity such as cm/pc is reduced to a number."""
    unit = units.unit_of(values)
    if unit is not None and not unit.is_equivalent(""):
        raise ValueError(f"the aspect ratio is in {unit}: divide the height by the radius")
    return units.floats(values) * (1.0 if unit is None else float(unit.to("")))


def _table(radius: Array, density: Array, aspect: Array) -> Array:
    """Check the columns, and return them in ascending order of radius."""
    if radius.ndim != 1 or not {density.shape, aspect.shape} <= {(), radius.shape}:
        shapes = f"{radius.shape}, {density.shape} and {aspect.shape}"
        raise ValueError(f"the columns must be one-dimensional and equally long, not {shapes}")
    table = np.array(np.broadcast_arrays(radius, density, aspect))
    kept = ~empty_inner_rows(*table)
    for name, column in zip(("radius", "surface density", "aspect ratio"), table, strict=True):
        for index in np.flatnonzero(kept & ~((column > 0) & np.isfinite(column))):
            raise ValueError(f"the {name} at index {index} is not a positive number: drop the row")
    table = np.unique(table[:, kept], axis=1)
    if table.shape[1] < 2:
        raise ValueError("a disk needs at least two radii at which it has gas")
    for index in np.flatnonzero(np.diff(np.log(table[0])) == 0):
        raise ValueError(f"r = {table[0, index]:.12g} M has two different rows: keep one")
    if table[0, -1] <= 1:
        raise ValueError("the whole table is inside the horizon: check its unit (m is the metre)")
    if np.median(table[2]) >= 1:
        raise ValueError("the aspect ratio is mostly above 1: give H/r, not a height or a radius")
    table.flags.writeable = False
    return table
