"""The Lindblad torque on a disk without pressure.

This is the formula of Hegade, Gammie & Yunes (arXiv:2510.03564, Eqs. 18 to 24), as GRTools
transcribes it.
"""

import numpy as np
from scipy.special import k0, k1


def pressureless_torque(a, chi, h0, p, m_max):
    """Return the torque of the modes up to m_max, in Γ0."""
    x = a**0.25
    A = x**8 - 6 * x**4 + 8 * chi * x**2 - 3 * chi**2
    B = x**6 - 3 * x**2 + 2 * chi
    D = x**8 - 2 * x**4 + chi**2
    P = (
        72 * chi**7
        + 3 * chi**6 * (57 * x**4 - 49) * x**2
        - 8 * chi**5 * (51 * x**4 + 64) * x**4
        + 3 * chi**4 * (59 * x**8 + 103 * x**4 + 390) * x**6
        - 8 * chi**3 * (9 * x**8 + 264 * x**4 - 220) * x**8
        + chi**2 * (113 * x**12 - 1485 * x**8 + 6936 * x**4 - 6900) * x**10
        + 24 * chi * (288 - 5 * x**4 * (3 * (x**4 - 8) * x**4 + 68)) * x**12
        + (-21 * x**16 + 331 * x**12 - 1626 * x**8 + 3348 * x**4 - 2376) * x**14
    )
    N = 2 * (
        63 * chi**7
        + 45 * chi**6 * (x**4 - 4) * x**2
        + chi**5 * (63 * x**4 - 236) * x**4
        + 15 * chi**4 * (6 * x**8 - 38 * x**4 + 75) * x**6
        - chi**3 * (15 * x**8 + 96 * x**4 + 244) * x**8
        + chi**2 * (65 * x**12 - 864 * x**8 + 2946 * x**4 - 2520) * x**10
        + 3 * chi * (-69 * x**12 + 548 * x**8 - 1380 * x**4 + 1056) * x**12
        + (-12 * x**16 + 190 * x**12 - 927 * x**8 + 1800 * x**4 - 1188) * x**14
    )
    Omega, dSigma = 1 / (chi + x**6), -p / a
    X = 2 * x * np.sqrt(A * B) / (3 * D)
    b0 = np.sqrt(A / B) / (2 * x)
    b1 = -(x**16) * P * (B * Omega) ** 3 / (A**2 * D**4)
    b2 = N / P * np.sqrt(A / B) / x
    F0, F2 = k0(X) + b0 * k1(X), k0(X) + b2 * k1(X)
    E1 = -32 * x**20 * B**4 * Omega**3 * dSigma * F0**2 / (9 * A * D**2) - 8 / 27 * b1 * F0 * F2
    return -((m_max * h0) ** 2) * E1 / (a**4 * Omega**3)
