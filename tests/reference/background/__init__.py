"""Backgrounds: how the surface density and the sound speed vary with radius.

A background is a function of r, which may be complex, that returns a `Profile`.
"""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Profile:
    density: np.ndarray  # ε/ε(a)
    temperature: np.ndarray  # c_s²/c_s²(a)
    p: np.ndarray  # −d ln ε/d ln r
    q: np.ndarray  # −d ln c_s²/d ln r
    dp: np.ndarray  # p′
    dq: np.ndarray  # q′
