"""The two thin disks of Novikov & Thorne that radiation holds up, with no stress at the ISCO.

docs/physics.md gives the formulas. Each quantity here is a product of powers of simple factors, so
each factor is kept as its logarithm, with the first two derivatives of that with respect to ln r.
"""

import numpy as np

from ..logarithms import log_polynomial, logarithm
from ..spacetime import Kerr
from . import Background, Profile


def _log_integral(y, chi, y_isco):
    """The integral 𝒥 from the ISCO, in the closed form of Page & Thorne (1974)."""
    roots = 2 * np.cos((np.arccos(-chi) + 2 * np.pi * np.arange(3)) / 3)  # of y³ − 3y + 2χ
    poles, residues = [0, *roots], [-1.5 * chi, *(chi - roots) / 2]
    value, first, second = y - y_isco, 1, 0
    for pole, residue in zip(poles, residues, strict=True):
        value = value + residue * np.log1p((y - y_isco) / (y_isco - pole))
        first, second = first + residue / (y - pole), second - residue / (y - pole) ** 2
    return logarithm(y, value, first, second)


def _structure(r, chi, r_isco):
    """Return the logarithms of the stress 𝒲, the flux ℱ and c_s², without constant factors."""
    y = np.sqrt(r)
    integral, log_y = _log_integral(y, chi, np.sqrt(r_isco)), log_polynomial(y, [0, 1])
    orbit = log_polynomial(y, [2 * chi, -3, 0, 1])
    stress = integral - log_polynomial(y, [chi**2, 0, -2, 0, 1])
    flux = integral - 4 * log_y - orbit
    return stress, flux, 2 * flux - Kerr(chi).log_vertical_gravity(r)


def sound_speed(r, chi, mdot):
    """Return c_s = κ ℱ/Ω_⊥ for the accretion rate mdot = Ṁ c²/L_Edd."""
    return 1.5 * mdot * np.exp(_structure(r, chi, Kerr(chi).isco())[2][0] / 2)


def _disk(a, chi, log_density):
    r_isco = Kerr(chi).isco()

    def logarithms(r):
        stress, flux, cs2 = _structure(r, chi, r_isco)
        return log_density(stress, flux, cs2), cs2

    density_at_a, cs2_at_a = (it[0] for it in logarithms(a))

    def profile(r):
        density, cs2 = logarithms(r)
        ratios = np.exp(density[0] - density_at_a), np.exp(cs2[0] - cs2_at_a)
        return Profile(*ratios, p=-density[1], q=-cs2[1], dp=-density[2] / r, dq=-cs2[2] / r)

    return Background(profile, r_cold=r_isco)


def alpha_disk(a, chi):
    """The stress is proportional to the total pressure."""
    return _disk(a, chi, lambda stress, flux, cs2: stress - cs2)


def beta_disk(a, chi):
    """The stress is proportional to the gas pressure."""
    return _disk(a, chi, lambda stress, flux, cs2: (4 * stress - flux) / 5)
