"""The terms that cooling adds to the equations of adiabatic gas: Eq. (37)."""

from dataclasses import dataclass, replace

import numpy as np

from ..equations import Mode


@dataclass(frozen=True)
class CoolingMode(Mode):
    beta_cool: float

    def extra_density(self, gas):
        """Return the factors of W = η − Φ and of V in δ, the part of δε/w that cooling causes."""
        gamma, (sigma, _) = self.disk.gamma, self.sigma_and_k(gas)
        isothermal_share = 1 / (1 - 1j * gamma * self.beta_cool * sigma / gas.u[1])  # λ
        return isothermal_share * np.array([(gamma - 1) / gas.c2, -gas.entropy_gradient / sigma])

    def coefficients_in(self, gas):
        local, delta = super().coefficients_in(gas), self.extra_density(gas)
        in_slopes = np.array([gas.P, self.sigma_and_k(gas)[0]])  # the factors of δ in η′ and V′
        in_torque = -self.scale(gas) * local.Phi
        delta_0 = -delta[0] * local.Phi  # δ at y = 0
        return replace(
            local,
            C=local.C + in_slopes[:, np.newaxis] * delta,
            S=local.S + in_slopes * delta_0,
            t0=local.t0 + in_torque * delta_0,
            t=local.t + in_torque * delta,
        )

    def compressibility(self, gas):
        """The real part sets the phase of the waves."""
        return (1 / gas.c2 + self.extra_density(gas)[0]).real
