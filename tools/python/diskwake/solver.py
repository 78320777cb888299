"""Torques, modes and radial profiles, computed by libdiskwake.

Units are G = c = M = 1. Torques are on the disk, in Γ0 = Σ a⁴ Ω² (μ/M)² / h0², where μ is the
secondary's mass. A positive torque drives the secondary inward. The solver runs without the GIL,
and Ctrl-C stops it.
"""

from collections.abc import Mapping, Sequence
from typing import cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

import _diskwake
from diskwake import _records
from diskwake._records import Table
from diskwake.fields import PARAMETERS, SETTINGS, Setting

_SOFTENING = cast(float, PARAMETERS["b"].default)


def torque(
    a: ArrayLike,
    chi: ArrayLike,
    h0: ArrayLike,
    p: ArrayLike,
    q: ArrayLike,
    b: ArrayLike = _SOFTENING,
    *others: ArrayLike,
    **settings: ArrayLike,
) -> Table:
    """Compute the torque on each disk. The parameters broadcast against each other.

    Parameters
    ----------
    a
        Orbital radius of the secondary, in M.
    chi
        Spin of the primary; negative for a retrograde orbit.
    h0
        Aspect ratio of the disk at `a`.
    p, q
        The surface density is proportional to r^-p, and the squared sound speed to r^-q.
    b
        Softening length in scale heights.
    *others
        The rest of `PARAMETERS`, if there are more. They have defaults, and can be given by name.
    **settings
        Any of `SETTINGS`, as in a spec: ``gravity="newtonian"``, ``tolerance=1e-4``.

    Returns
    -------
    numpy.ndarray
        A structured array of the broadcast shape, or one record if every parameter is a scalar,
        with the columns of a survey's table: ``index``, `PARAMETERS` and `COLUMNS`. A disk without
        a torque has NaN, and its ``status`` says why.

    Raises
    ------
    ValueError
        If a parameter or setting is past its limits. Nothing is computed.
    TypeError
        If a setting is unknown.

    Examples
    --------
    >>> table = torque(a=[5, 25], chi=0, h0=0.05, p=0, q=0)
    >>> table["status"].tolist()
    ['inside_isco', 'ok']
    """
    packed, disks = _records.pack((a, chi, h0, p, q, b, *others), settings)
    results = _diskwake.torque(packed, disks.tobytes())
    return _records.result_table(disks, results)[()]


def modes(
    a: float,
    chi: float,
    h0: float,
    p: float,
    q: float,
    b: float = _SOFTENING,
    *others: float,
    m: ArrayLike | None = None,
    **settings: Setting,
) -> Table:
    """Compute the torque of single azimuthal modes of one disk.

    Parameters
    ----------
    a, chi, h0, p, q, b, *others, **settings
        As for `torque`, but scalars.
    m
        The mode numbers. By default, all that the sum needs to meet the tolerance.

    Returns
    -------
    numpy.ndarray
        A structured array with a row per mode and the columns `MODE_COLUMNS`. A disk without a
        torque gives NaN for each mode in `m`, and by default no rows.
    """
    values = (a, chi, h0, p, q, b, *others)
    if m is None:
        packed = _diskwake.summed_modes(*_one_disk(values, {**settings, "modes": True}))
    else:
        packed = _diskwake.modes(*_one_disk(values, settings), _mode_numbers(m).tobytes())
    return _records.mode_table(packed)


def profiles(
    a: float,
    chi: float,
    h0: float,
    p: float,
    q: float,
    b: float = _SOFTENING,
    *others: float,
    m: ArrayLike,
    r: ArrayLike,
    **settings: Setting,
) -> Table:
    """Compute the radial profiles of single modes of one disk.

    Parameters
    ----------
    a, chi, h0, p, q, b, *others, **settings
        As for `torque`, but scalars.
    m
        The mode numbers.
    r
        Ascending radii in M, between the disk's inner edge and 5 `a`.

    Returns
    -------
    numpy.ndarray
        A structured array of shape ``(len(m), len(r))`` with the columns ``m``, ``r``, the complex
        ``enthalpy`` (c² μ/M) and radial ``velocity`` (c μ/M), ``torque_density`` and
        ``flux_gradient`` (Γ0/M), ``torque_cumulative`` and ``flux`` (Γ0). A real field is the sum
        over m of 2 Re(value exp(i m φ)), with the secondary at φ = 0.
    """
    problem = _one_disk((a, chi, h0, p, q, b, *others), settings)
    numbers, radii = _mode_numbers(m), _records.reals("r", r).ravel()
    packed = _diskwake.profiles(*problem, numbers.tobytes(), radii.tobytes())
    return _records.sample_table(numbers, radii, packed)


def isco(chi: ArrayLike) -> NDArray[np.float64]:
    """Return the radius in M of the innermost stable circular orbit, for spins from -1 to 1."""
    spins = _records.reals("chi", chi)
    if not np.all(np.abs(spins) <= 1):
        raise ValueError("chi is past its limits: give numbers from -1 to 1")
    return cast(NDArray[np.float64], np.vectorize(_diskwake.isco, otypes="d")(spins)[()])


def pressureless(
    a: ArrayLike, chi: ArrayLike, h0: ArrayLike, p: ArrayLike, m_max: ArrayLike
) -> NDArray[np.float64]:
    """Return the Lindblad torque in Γ0 on a pressureless disk, cut off at mode `m_max`.

    This is the formula of Hegade, Gammie & Yunes, arXiv:2510.03564. The other parameters are those
    of `torque`, and all broadcast. The value is NaN at or inside the ISCO.
    """
    disk = [_within_limits(*item) for item in {"a": a, "chi": chi, "h0": h0, "p": p}.items()]
    formula = np.vectorize(_diskwake.pressureless, otypes="d")
    with np.errstate(invalid="ignore"):
        return cast(NDArray[np.float64], formula(*disk, _records.reals("m_max", m_max))[()])


def _within_limits(name: str, values: ArrayLike) -> NDArray[np.float64]:
    array = _records.reals(name, values)
    if array.size:
        for extreme in array.min(), array.max():
            _diskwake.check(_diskwake.DISK_FIELDS, name, extreme)
    return array


def _one_disk(values: Sequence[float], keywords: Mapping[str, Setting]) -> tuple[bytes, bytes]:
    """Return the dw_settings and the dw_disk of a call."""
    settings, disks = _records.pack(values, keywords)
    if disks.size != 1:
        raise ValueError(f"give one disk, not {disks.size}: only torque takes arrays of them")
    return settings, disks.tobytes()


def _mode_numbers(m: ArrayLike) -> NDArray[np.intc]:
    numbers, last = _records.reals("m", m).ravel(), SETTINGS["m_max"].max
    if not np.all((numbers >= 1) & (numbers <= last) & (numbers == np.floor(numbers))):
        raise ValueError(f"m is past its limits: give whole numbers from 1 to {last:g}")
    return numbers.astype(np.intc)
