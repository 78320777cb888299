"""The master equations follow from the conservation of stress-energy: docs/physics.md.

The tests build the whole perturbed metric and stress-energy tensor from a solution near one
radius, and differentiate them numerically. They use no step of the derivation.
"""

import numpy as np
import pytest

from .cooling.equations import CoolingMode
from .eccentric.model import EccentricModel
from .model import Model

# Thick disks in strong gravity, where no term is small: (model, m or (m, n), radius).
ECCENTRIC = EccentricModel(6, 0.9, 0.2, 2, 1, 1, e=0.2)
CASES = {
    "inside the orbit": (Model(6, 0.9, 0.2, 2, 1), 3, 4.7),
    "retrograde": (Model(12, -0.7, 0.15, -1, 0.5, gamma=5 / 3), 2, 14.0),
    "tetrad": (Model(6, 0.5, 0.2, 1, 1.5, field="tetrad"), 1, 7.5),
    "isothermal": (Model(6, 0.9, 0.2, 2, 1, thermodynamics="locally_isothermal"), 3, 7.1),
    "covariant": (Model(6, 0.9, 0.2, 2, 1, field="covariant"), 2, 4.7),
    "alpha disk": (Model(6, 0.9, 0.2, background="alpha_disk", field="covariant"), 2, 4.7),
    "eccentric": (ECCENTRIC, (3, 2), 5.3),
    "eccentric, m = 0": (ECCENTRIC, (0, 1), 5.3),
    "eccentric, negative frequency": (ECCENTRIC, (1, -3), 5.3),
}
COOLING = {
    "cooling": (Model(6, 0.9, 0.2, 2, 1, gamma=5 / 3, beta_cool=0.4), 3, 7.1),
    "cooling alpha disk": (
        Model(6, 0.9, 0.2, background="alpha_disk", field="covariant", gamma=4 / 3, beta_cool=2),
        2,
        4.7,
    ),
}
STEP = 1e-3


def derivative(function, step=STEP):
    """Return the derivative at zero, to fourth order in the step."""
    return (8 * (function(step) - function(-step)) - function(2 * step) + function(-2 * step)) / (
        12 * step
    )


class Solution:
    """A solution near r0: any value of y there, with the slope that Eq. (10) gives."""

    def __init__(self, model, numbers, r0):
        self.mode, self.r0 = model.mode(*np.atleast_1d(numbers)), r0
        self.y0 = np.array([0.3 + 0.2j, -0.1 + 0.4j])
        self.local = self.mode.coefficients(r0)

    def y(self, r):
        return self.y0 + (self.local.C @ self.y0 + self.local.S) * (r - self.r0)

    def torque_density(self):
        return (self.local.t0 + self.local.t @ self.y0).imag

    def extra_density(self, r):
        """Return δ of Eq. (37)."""
        if not isinstance(self.mode, CoolingMode):
            return 0
        gas, (eta, V) = self.mode.disk.gas(r), self.y(r)
        return self.mode.extra_density(gas) @ [eta - self.mode.source(gas)[0], V]

    def state(self, r, phase, amplitude):
        """Return g_μν, u^μ, Π and ε in the coordinates (t, r, φ, height), at mφ − ωt = phase."""
        disk, gas, (eta, V) = self.mode.disk, self.mode.disk.gas(r), self.y(r)
        sigma, k = self.mode.sigma_and_k(gas)
        Phi, h_nu, h_perp, X = self.mode.source(gas)
        tt, tp, pp = disk.spacetime.metric(r)[0]
        g = np.array([[tt, 0, tp, 0], [0, gas.g_rr, 0, 0], [tp, 0, pp, 0], [0, 0, 0, 1]])
        u, n = (np.array([x[0], 0, x[1], 0]) for x in (gas.u, gas.n))
        radial, vertical = np.eye(4)[1], np.eye(4)[3]

        def product(x, y):
            return np.outer(g @ x, g @ y) + np.outer(g @ y, g @ x)

        # Of the part of h normal to u only the trace may matter, so the rest of it is arbitrary.
        normal = 0.5 * product(n, n) + 0.3 * product(vertical, vertical) + 0.7 * product(n, radial)
        normal += 0.2 * product(radial, radial) / gas.g_rr
        h = -Phi * product(u, u) - h_nu * product(u, n) + h_perp / 2 * normal
        h = h + 1j * X * product(u, radial) / gas.g_rr

        W, U = eta - Phi, (gas.z * V + k * eta) / sigma
        du = -Phi * u + (U - h_nu) * n + 1j * V * radial
        depsilon = gas.w * (W / gas.c2 + disk.theta * gas.entropy_gradient * V / sigma)
        depsilon += gas.w * self.extra_density(r)

        def wave(harmonic):
            return 2 * amplitude * np.real(harmonic * np.exp(1j * phase))

        pressure, epsilon = gas.w - gas.epsilon + wave(gas.w * W), gas.epsilon + wave(depsilon)
        return g + wave(h), u + wave(du), pressure, epsilon

    def tensors(self, r, phase, amplitude):
        """Return g_μν and T^μν."""
        g, u, pressure, epsilon = self.state(r, phase, amplitude)
        return np.array([g, (epsilon + pressure) * np.outer(u, u) + pressure * np.linalg.inv(g)])

    def divergence(self, amplitude, phase=0.4):
        """Return ∇_μ T^μν."""
        d_phase = derivative(lambda x: self.tensors(self.r0, phase + x, amplitude))
        d_r = derivative(lambda x: self.tensors(self.r0 + x, phase, amplitude))
        gradient = [-self.mode.omega * d_phase, d_r, self.mode.m * d_phase, 0 * d_r]
        dg, dT = np.stack(gradient, axis=1)
        g, T = self.tensors(self.r0, phase, amplitude)
        lowered = (np.einsum("bca->abc", dg) + np.einsum("cba->abc", dg) - dg) / 2
        Gamma = np.einsum("ak,kbc->abc", np.linalg.inv(g), lowered)
        return (
            np.einsum("bba->a", dT)
            + np.einsum("abc,bc->a", Gamma, T)
            + np.einsum("bbc,ca->a", Gamma, T)
        )


@pytest.fixture(params=CASES | COOLING)
def solution(request):
    return Solution(*(CASES | COOLING)[request.param])


def test_stress_energy_is_conserved(solution):
    assert np.abs(solution.divergence(0)).max() < 1e-11
    assert np.abs(derivative(solution.divergence, 1e-4)).max() < 1e-7


def test_the_torque_density_is_the_source_of_angular_momentum(solution):
    """dT/dr is the second order of ½ ∮ √−g T^μν ∂_φ g_μν dφ.

    For an eccentric orbit, dR/dr is the same with the derivative along the phase of the mode.
    """
    r, mode = solution.r0, solution.mode

    def source(phase):
        def density(amplitude):
            g, T = solution.tensors(r, phase, amplitude)
            return np.sqrt(-np.linalg.det(g)) * T

        dh_dphi = mode.multiplier * derivative(lambda x: solution.tensors(r, phase + x, 1)[0])
        return np.sum(derivative(density) * dh_dphi) / 2

    integral = 2 * np.pi * np.mean([source(phase) for phase in 2 * np.pi * np.arange(3) / 3])
    assert integral / mode.disk.Gamma0 == pytest.approx(solution.torque_density(), rel=1e-7)


def test_flux_balances_torque(solution):
    """Eq. (15), divided by Θ. In adiabatic gas it is F′ = dT/dr. Cooling adds a deposit."""
    r, mode, V = solution.r0, solution.mode, solution.y0[1]
    gas = mode.disk.gas(r)
    missing = (1 - mode.disk.theta) * gas.entropy_gradient
    scale = mode.scale(gas) / mode.sigma_and_k(gas)[0]
    adiabatic_density = solution.torque_density() - scale * solution.local.Phi * missing * V.imag
    slope = derivative(lambda x: mode.flux(r + x, solution.y(r + x)))
    balance = slope + missing * mode.flux(r, solution.y0)
    W, sigma = solution.y0[0] - solution.local.Phi, mode.sigma_and_k(gas)[0]
    deposit = mode.scale(gas) * (solution.extra_density(r) * np.conj(W - gas.P * V / sigma)).imag
    assert balance + deposit == pytest.approx(adiabatic_density, rel=1e-9)


@pytest.mark.parametrize("case", COOLING)
@pytest.mark.parametrize("phase", [0.4, 2])
def test_the_gas_obeys_the_law_of_cooling(case, phase):
    """Eq. (37), to first order: u·∂Π − c² u·∂ε = −(u^t Ω/β)(Π − c_s² ε)."""
    solution = Solution(*COOLING[case])
    r, mode = solution.r0, solution.mode
    gas = mode.disk.gas(r)

    def heating(amplitude):
        u = solution.state(r, phase, amplitude)[1]
        d_phase = derivative(lambda x: np.array(solution.state(r, phase + x, amplitude)[2:]))
        d_r = derivative(lambda x: np.array(solution.state(r + x, phase, amplitude)[2:]))
        return ((mode.m * u[2] - mode.omega * u[0]) * d_phase + u[1] * d_r) @ [1, -gas.c2]

    def relaxation(amplitude):
        _, _, pressure, epsilon = solution.state(r, phase, amplitude)
        cs2 = gas.c2 / mode.disk.gamma
        return -gas.u[0] * gas.Omega / mode.beta_cool * (pressure - cs2 * epsilon)

    assert derivative(heating) == pytest.approx(derivative(relaxation), rel=1e-7)
