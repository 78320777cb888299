"""The sum over m. Every mode is solved, until the rest is negligible."""

import numpy as np

from .mode import torques

NEGLIGIBLE = 1e-9  # in Γ0: the sum ends when m |T_m| is below this for three modes in a row


def spectrum(model):
    """Return the net, the inner and the outer torque of modes 1, 2, ..., as three arrays."""
    modes = []
    while len(modes) < 10 or len(modes) * np.nanmax(np.abs(modes[-3:])) > NEGLIGIBLE:
        modes.append(torques(model.mode(len(modes) + 1)))
    return np.transpose(modes)


def first_mode_reaching(share, by_mode):
    """Return the first m at which the running sum reaches this share of the total."""
    return int(np.argmax(np.cumsum(by_mode) / np.sum(by_mode) >= share)) + 1


def totals(model):
    """Return diskwake's columns of the same names."""
    net, inner, outer = spectrum(model)
    return {
        "torque": net.sum(),
        "torque_lindblad": inner.sum() + outer.sum(),
        "torque_inner": inner.sum(),
        "torque_outer": outer.sum(),
        "m95": first_mode_reaching(0.95, net),
        "m45_lindblad": first_mode_reaching(0.45, inner + outer),
    }
