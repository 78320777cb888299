"""Torques, modes and radial profiles, computed by libdiskwake.

Units are G = c = M = 1. Torques are on the disk, in Γ0 = Σ a⁴ Ω² (μ/M)² / h0², where μ is the
secondary's mass. A positive torque drives the secondary inward. The solver runs without the GIL,
and Ctrl-C stops it.
"""

import warnings
from collections.abc import Mapping, Sequence
from typing import Any, Literal, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from diskwake import _core, _records, _workers
from diskwake._kinds import eccentric, kind_of
from diskwake._records import Table
from diskwake.fields import SETTINGS, Setting
from diskwake.tables.disk_table import TableLike, smoothed

# What each call of the library starts with: the smoothed table or None, a dw_settings, and an array
# of dw_disk.
_Problem = tuple[object, bytes, Table]

_LAST_MODE = SETTINGS["m_max"].max
_BYTES_PER_FORMULA = 48  # numpy.vectorize makes a Python float for each point


def torque(
    a: ArrayLike | None = None,
    chi: ArrayLike | None = None,
    h0: ArrayLike | None = None,
    p: ArrayLike | None = None,
    q: ArrayLike | None = None,
    b: ArrayLike | None = None,
    mdot: ArrayLike | None = None,
    e: ArrayLike = 0.0,
    beta_cool: ArrayLike | None = None,
    *others: ArrayLike,
    a_over_isco: ArrayLike | None = None,
    table: TableLike | None = None,
    workers: int = 1,
    progress: bool | None = None,
    **settings: ArrayLike,
) -> Table:
    """Compute the torque on each disk. The parameters broadcast against each other.

    The setting `background` chooses the disk's profile, and so which parameters must be given:

    - ``"power_law"`` (the default): `h0`, `p` and `q`
    - ``"alpha_disk"`` or ``"beta_disk"``: `h0` or `mdot`
    - ``"table"``: `table`

    ``dimensions=3`` gives the disk its thickness, and takes no `b`. The field is then covariant,
    and the default `tolerance` is 1e-2. The columns that split the torque into parts are NaN, and
    so are ``b`` and ``torque_pressureless``. ``torque_model_error`` has a value. The gas is locally
    isothermal, which alone has ``e_damping`` and ``i_damping``, unless you give
    ``thermodynamics="adiabatic"``, with a `gamma` of up to 5/3.

    If any `e` is above 0, every disk of the call has the covariant field, and the default
    `tolerance` is 1e-4. That needs two dimensions. An eccentric orbit has NaN in the columns that
    split the torque into parts, and a circular one in ``e_rate``.

    Parameters
    ----------
    a
        Orbital radius of the secondary, in M. For an eccentric orbit, the mean of the apsides.
    chi
        Spin of the primary; negative for a retrograde orbit.
    h0
        Aspect ratio of the disk at `a`.
    p, q
        The surface density is proportional to r^-p, and the squared sound speed to r^-q.
    b
        Softening length in scale heights; 0.6 by default. Only for two dimensions. ``"matched"``
        gives each disk the value with which a small eccentricity is damped as fast as in three
        dimensions. The result holds that value.
    mdot
        Accretion rate, as (dM/dt) c² / L_Edd: the Eddington ratio divided by the efficiency.
    e
        Eccentricity: the orbit runs from a (1 - e) to a (1 + e).
    beta_cool
        Cooling time in units of 1/Ω. It implies ``thermodynamics="cooling"``, which is locally
        isothermal for short times, and adiabatic with the index `gamma` for long ones. Only for
        circular orbits in two dimensions.
    *others
        The rest of `PARAMETERS`, if there are more. They have defaults, and can be given by name.
    a_over_isco
        In place of `a`: the radius as a multiple of ``isco(chi)``, also in Newtonian gravity. The
        result holds ``a``.
    table
        The columns ``r``, ``surface_density``, and ``sound_speed`` or ``aspect_ratio``: as the path
        of a text file, a mapping, a structured array, a table of pandas or astropy, an
        `astro.Disk`, or a `DiskTable`. It implies ``background="table"``.
    workers
        The number of threads, or -1 for one per core that this process may use; in a SLURM job,
        at most ``SLURM_CPUS_PER_TASK``. The results are the same, bit for bit. The threads also
        share the modes of a costly eccentric orbit.
    progress
        Whether to draw a progress bar on stderr. By default, a call that has run for two seconds
        draws one in a terminal or a notebook. Unless this is False, a call that is expected to
        take over ten seconds first prints its cost there.
    **settings
        Any of `SETTINGS`, as in a spec: ``field="covariant"``, ``tolerance=1e-4``.

    Returns
    -------
    numpy.ndarray
        A structured array of the broadcast shape, or one record if every parameter is a scalar,
        with the columns of a survey's table: ``index``, `PARAMETERS` and `COLUMNS`. Parameters that
        the background fixes have their values at `a`. A disk without a torque has NaN, and its
        ``status`` says why.

    Raises
    ------
    ValueError
        If a parameter or setting is past its limits, if the parameters do not suit the model, if
        two settings contradict each other, if the table is bad, or if the call is too large.
        Nothing is computed.
    TypeError
        If a setting is unknown.

    Examples
    --------
    >>> rows = torque(a=[5, 25], chi=0, h0=0.05, p=0, q=0)
    >>> rows["status"].tolist()
    ['inside_isco', 'ok']
    >>> row = torque(a=10, chi=0, h0=0.02, background="alpha_disk")
    >>> print(f"{row['q']:.2f}")
    -2.75
    >>> row = torque(a=10, chi=0, h0=0.05, p=0, q=0, dimensions=3)
    >>> print(f"{row['torque']:.1f}")
    1.3
    >>> disk = {"a": 30, "chi": 0, "mdot": 1, "background": "alpha_disk", "gamma": 4 / 3}
    >>> print(f"{torque(**disk, dimensions=3, thermodynamics='adiabatic')['torque']:.2f}")
    0.65
    >>> torque(**disk, field="covariant", beta_cool=[0.01, 1, 100])["torque"].round(1).tolist()
    [1.8, 1.5, 1.0]
    >>> rows = torque(a=12, chi=0.9, h0=0.1, p=1.5, q=1, e=[0.001, 0.05], workers=-1)
    >>> rows["e_rate"].round().tolist()
    [-90.0, -103.0]
    """
    values = (a, chi, h0, p, q, b, mdot, e, beta_cool, *others)
    profile, packed, disks = _problem(values, table, {**settings, "a_over_isco": a_over_isco})
    rows = _records.result_table(disks, _workers.torque(profile, packed, disks, workers, progress))
    if "m_min" in settings or "m_max" in settings:  # the status does not say that these count
        for index in np.flatnonzero(rows["status"] == "too_many_modes")[:1]:
            _warn_if_no_torque((profile, packed, disks.reshape(-1)[index : index + 1]))
    return rows[()]


def local_disk(
    a: ArrayLike | None = None,
    chi: ArrayLike | None = None,
    *,
    a_over_isco: ArrayLike | None = None,
    table: TableLike | None = None,
    **keywords: ArrayLike,
) -> Table:
    """Return the disk that `torque` sees at each radius, without solving for the torque.

    Parameters
    ----------
    a, chi, a_over_isco, table, **keywords
        The parameters and settings of `torque`.

    Returns
    -------
    numpy.ndarray
        Records of the broadcast shape, with `PARAMETERS` and ``surface_density``; NaN where there
        is no gas. For a table, the density is the smoothed one, in the table's unit. For
        ``alpha_disk`` and ``beta_disk`` it tends to r^1.5 and r^-0.6 at large radii.
    """
    named = {**keywords, "a_over_isco": a_over_isco}
    profile, packed, disks = _problem((a, chi), table, named, solves=False)
    _records.within_limits("chi", cast(ArrayLike, chi))
    densities = _core.complete(profile, packed, disks)
    return _records.disk_table(disks, densities)[()]


def modes(
    a: float | None = None,
    chi: float | None = None,
    h0: float | None = None,
    p: float | None = None,
    q: float | None = None,
    b: float | Literal["matched"] | None = None,
    mdot: float | None = None,
    e: float = 0.0,
    beta_cool: float | None = None,
    *others: float,
    a_over_isco: float | None = None,
    m: ArrayLike | None = None,
    n: ArrayLike | None = None,
    table: TableLike | None = None,
    **settings: Setting,
) -> Table:
    """Compute the torque of single azimuthal modes of one disk.

    Parameters
    ----------
    a, chi, h0, p, q, b, mdot, e, beta_cool, *others, a_over_isco, table, **settings
        As for `torque`, but scalars.
    m
        The mode numbers. By default, all that the sum needs to meet the tolerance. In three
        dimensions the sum has no end, and the default modes leave out 0.005 max(1, |torque|).
        An eccentric orbit has m = 0 too.
    n
        An eccentric orbit excites the modes (m, n), of frequency m Ω_φ + n Ω_r. By default each row
        is the sum over n, and has n = 0. ``"all"`` gives a row for each mode in that sum. Whole
        numbers give a row for each of them with each m. A mode that is too weak to be in the sum
        is then 0, and its errors bound it; a lower `tolerance` brings it in. For m = 0, the modes
        with n > 0 hold everything.

    Returns
    -------
    numpy.ndarray
        A structured array with a row per mode and the columns `MODE_COLUMNS`. A disk without a
        torque gives NaN for each mode in `m`, and by default no rows; a RuntimeWarning then gives
        its status and the cure. In three dimensions each mode is summed over its vertical
        components, and has no inner and outer torque.

    Raises
    ------
    ValueError
        As for `torque`. A call is too large if it needs more memory than the process has, or over
        ten seconds for modes that are too high to have a torque.
    """
    values = (a, chi, h0, p, q, b, mdot, e, beta_cool, *others)
    harmonics = None if n is None or _is_all(n) else _whole_numbers("n", n, -_LAST_MODE)
    named = {**settings, "a_over_isco": a_over_isco}
    kind = kind_of(settings, _one_disk(values, table, named)[-1]["e"].item())
    # This setting decides which rows an eccentric orbit gives, and the last digits of any mode.
    every_mode = m is None or n is not None or not kind.has_n or bool(settings.get("modes"))
    problem = _one_disk(values, table, {**named, "modes": every_mode})
    if m is None:
        if not _warn_if_no_torque(problem):
            _workers.announce(_workers.guessed_seconds(*problem))
        rows = _records.mode_table(_core.summed_modes(*problem))
    else:
        numbers = _whole_numbers("m", m, kind.first_m)
        _records.check_modes_fit(numbers.size * (1 if harmonics is None else harmonics.size))
        _workers.announce(_core.modes_cost(*problem, numbers.tobytes()))
        _warn_if_no_torque(problem)
        rows = _records.mode_table(_core.modes(*problem, numbers.tobytes()))
    if harmonics is not None:
        return eccentric.chosen(rows, harmonics, kind)
    return eccentric.sums_over_n(rows) if kind.has_n and every_mode and n is None else rows


def profiles(
    a: float | None = None,
    chi: float | None = None,
    h0: float | None = None,
    p: float | None = None,
    q: float | None = None,
    b: float | Literal["matched"] | None = None,
    mdot: float | None = None,
    e: float = 0.0,
    beta_cool: float | None = None,
    *others: float,
    a_over_isco: float | None = None,
    m: ArrayLike,
    r: ArrayLike,
    table: TableLike | None = None,
    **settings: Setting,
) -> Table:
    """Compute the radial profiles of single modes of one disk, in two dimensions.

    ``dimensions=3`` raises a ValueError: that model is solved only at complex radii. So does `e`
    above 0: the wake of an eccentric orbit changes with time.

    Parameters
    ----------
    a, chi, h0, p, q, b, mdot, e, beta_cool, *others, a_over_isco, table, **settings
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
        over m of 2 Re(value exp(i m φ)), with the secondary at φ = 0. A disk without a torque
        gives NaN, and a warning as in `modes`.

    Raises
    ------
    ValueError
        As for `modes`, and if the wave of one mode has over 1e7 radians between `r` and the orbit.
    """
    values = (a, chi, h0, p, q, b, mdot, e, beta_cool, *others)
    problem = _one_disk(values, table, {**settings, "a_over_isco": a_over_isco})
    numbers, radii = _whole_numbers("m", m, 1), _records.reals("r", r).ravel()
    _records.check_modes_fit(numbers.size, radii.size)
    arguments = (*problem, numbers.tobytes(), radii.tobytes())
    _workers.announce(_core.modes_cost(*arguments))
    _warn_if_no_torque(problem)
    return _records.sample_table(numbers, radii, _core.profiles(*arguments))


def matched_softening(a: ArrayLike, chi: ArrayLike, gravity: str = "kerr") -> NDArray[np.float64]:
    """Return the value of ``b="matched"``, which depends on the orbit and not on the gas."""
    any_gas: dict[str, Any] = {"h0": 0.05, "p": 0, "q": 0}
    return np.asarray(local_disk(a, chi, b="matched", gravity=gravity, **any_gas)["b"])


def isco(chi: ArrayLike) -> NDArray[np.float64]:
    """Return the radius in M of the innermost stable circular orbit, for spins from -1 to 1."""
    spins = _records.reals("chi", chi)
    if not np.all(np.abs(spins) <= 1):
        raise ValueError("chi is past its limits: give numbers from -1 to 1")
    return _records.isco(spins)[()]


def pressureless(
    a: ArrayLike, chi: ArrayLike, h0: ArrayLike, p: ArrayLike, m_max: ArrayLike
) -> NDArray[np.float64]:
    """Return the Lindblad torque in Γ0 on a pressureless disk, cut off at mode `m_max`.

    This is the formula of Hegade, Gammie & Yunes, arXiv:2510.03564. The other parameters are those
    of `torque`, and all broadcast. The value is NaN at or inside the ISCO.
    """
    disk = {"a": a, "chi": chi, "h0": h0, "p": p}
    arrays = {name: _records.within_limits(name, values) for name, values in disk.items()}
    arrays["m_max"] = _records.reals("m_max", m_max)
    _records.common_shape(arrays, _BYTES_PER_FORMULA)
    formula = np.vectorize(_core.pressureless, otypes="d")
    with np.errstate(invalid="ignore"):
        return cast(NDArray[np.float64], formula(*arrays.values())[()])


def _problem(
    values: Sequence[ArrayLike | None],
    table: TableLike | None,
    keywords: Mapping[str, Any],
    solves: bool = True,
) -> _Problem:
    if table is None:
        if str(keywords.get("background")).lower() == "table":
            raise _records.ParameterError("background = 'table' needs its rows: pass table=")
        return None, *_records.pack(values, keywords, solves)
    background = keywords.get("background", "table")
    if str(background).lower() != "table":
        raise _records.ParameterError(f"background = {background!r} takes no table: drop one")
    settings, disks = _records.pack(values, {**keywords, "background": background}, solves)
    return smoothed(table), settings, disks


def _one_disk(
    values: Sequence[ArrayLike | None], table: TableLike | None, keywords: Mapping[str, Any]
) -> _Problem:
    profile, settings, disks = _problem(values, table, keywords)
    if disks.size != 1:
        raise ValueError(f"give one disk, not {disks.size}: only torque takes arrays of them")
    return profile, settings, disks


def _warn_if_no_torque(problem: _Problem) -> bool:
    """Tell whether the one disk of a public call has no torque, and if so warn its caller."""
    if reason := _core.why_no_torque(*problem):
        warnings.warn(reason, RuntimeWarning, stacklevel=3)
    return bool(reason)


def _is_all(n: ArrayLike) -> bool:
    if isinstance(n, str) and n != "all":
        raise ValueError(f"n = {n!r}: give whole numbers, or 'all'")
    return isinstance(n, str)


def _whole_numbers(name: str, values: ArrayLike, first: float) -> NDArray[np.intc]:
    numbers = _records.reals(name, values).ravel()
    if not np.all((numbers >= first) & (numbers <= _LAST_MODE) & (numbers == np.floor(numbers))):
        raise ValueError(
            f"{name} is past its limits: give whole numbers from {first:g} to {_LAST_MODE:g}"
        )
    return numbers.astype(np.intc)
