"""What the equations need to know of a vertical basis e_n(ζ): Eq. (40)."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Basis:
    """⟨ ⟩ is the mean over the column's mass, and a prime is d/dζ. ⟨e_i e_j⟩ = δ_ij, and e_0 = 1.

    The squared speed of sound at the height ζ is Θ c².
    """

    eigenvalues: np.ndarray  # λ, where ⟨e_i′ e_j′⟩ = λ_i δ_ij
    M: np.ndarray  # ⟨e_i e_j/Θ⟩
    M2: np.ndarray  # ⟨e_i ζ² e_j/Θ⟩
    B: np.ndarray  # ⟨e_i ζ² e_j⟩
    J: np.ndarray  # ⟨e_i ζ e_j′⟩
    J2: np.ndarray  # ⟨e_i′ ζ² e_j′⟩

    def lowest(self):
        """Return the basis of e_0 alone."""
        eigenvalues, *matrices = vars(self).values()
        return Basis(eigenvalues[:1], *(it[:1, :1] for it in matrices))
