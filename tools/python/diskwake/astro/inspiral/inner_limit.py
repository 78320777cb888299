"""Where linear theory ends, at the inner edge of a disk.

The solver gives a torque almost down to the ISCO, but there it can diverge, in two ways:

- In a thick disk, corotation lies well inside the orbit, and reaches the ISCO first. The torque
  can diverge there. So there is no valid torque within one scale height of the ISCO.
- A disk without stress at the ISCO thins to nothing, with h0 ∝ (r - r_isco)². The linear torque
  grows as a high power of 1/(r - r_isco), while the true one falls, because the secondary opens a
  gap in the gas. So there is no valid torque where the secondary opens a gap and the disk also
  thins steeply. Its mass alone only sets the flag `thermal_mass`, as it does at any other radius.
"""

from dataclasses import dataclass

import numpy as np

from diskwake._records import Array
from diskwake.astro.binary import Binary
from diskwake.astro.disks.disk import Disk
from diskwake.astro.disks.novikov_thorne import NovikovThorneDisk
from diskwake.astro.validity import Marks, Rows
from diskwake.fields import PARAMETERS
from diskwake.solver import local_disk

VISCOSITY = 0.1
"""The α that is assumed for a table."""

DEPLETED = 0.7
"""The fraction of the gas at the orbit that is left when linear theory is given up.

Further in, the gap deepens so fast that the true torque grows by at most half.
"""

STEEP = -5.0
"""The slope q of c_s² ∝ r^-q below which the disk thins steeply: h0 ∝ r³, or faster.

In a Novikov-Thorne disk this is inside 1.5 r_isco. There the linear torque's part in the dephasing
starts to grow inward, so the result depends least on the exact place of the cut.
"""

# The search starts at these distances from the ISCO, in M. Each zoom repeats it between two radii.
_SEARCH = np.geomspace(10, 1e-3, 128)
_ZOOMS = 2

_REASONS = {
    "near_isco": "the orbit is within one scale height of the ISCO",
    "thermal_mass": "the disk thins steeply and the secondary opens a gap, so linear theory fails",
}


@dataclass(frozen=True)
class InnerLimit:
    """The radius in M inside which no torque is valid, and the flag that says why."""

    radius: float
    cause: str

    @property
    def reason(self) -> str:
        """The cause in words."""
        return _REASONS[self.cause]


def profile(disk: Disk, binary: Binary, a: Array) -> Rows:
    """Return the disk's `h0`, `q` and unscaled `surface_density` at these radii. This is cheap."""
    return local_disk(a, binary.chi, **disk.solver_keywords(binary.chi))


def gas_left(disk: Disk, binary: Binary, h0: Array) -> Array:
    """Return the density in the secondary's gap over the disk's, by which the torque is reduced.

    This is the fit of Kanagawa et al. (2015, 2018) to simulations of planets in viscous disks.
    """
    alpha = disk.alpha if isinstance(disk, NovikovThorneDisk) else VISCOSITY
    return np.asarray(h0**5 / (h0**5 + 0.04 * binary.mass_ratio**2 / alpha))


def find_limit(disk: Disk, binary: Binary) -> InnerLimit:
    """Return the outermost radius at which linear theory ends, in either of the two ways."""
    a = binary.r_isco + _SEARCH
    limit = InnerLimit(float(a[-1]), "near_isco")
    for _ in range(1 + _ZOOMS):
        failures = _failures(disk, binary, a)
        firsts = [(int(marked.argmax()), name) for name, marked in failures.items() if marked.any()]
        if not firsts:
            break
        first, cause = min(firsts)
        limit = InnerLimit(float(a[first]), cause)
        a = np.linspace(a[max(first - 1, 0)], a[first], len(a))
    return limit


def _failures(disk: Disk, binary: Binary, a: Array) -> Marks:
    """Mark, among descending radii, those at which the profile shows that linear theory fails."""
    gas = profile(disk, binary, a)
    near = a - binary.r_isco < gas["h0"] * a
    # A thick ring further out is no part of the edge, if a valid torque lies between the two.
    valid = ~near & (gas["h0"] <= PARAMETERS["h0"].max)
    valid_further_in = np.logical_or.accumulate(valid[::-1])[::-1]
    depleted = gas_left(disk, binary, gas["h0"]) < DEPLETED
    return {
        "near_isco": near & ~valid_further_in,
        "thermal_mass": depleted & (gas["q"] < STEEP) & (a < 2 * binary.r_isco),
    }
