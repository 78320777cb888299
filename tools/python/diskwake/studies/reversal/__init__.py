"""Where the net torque is negative, and whether that depends on the model's choices.

In a power law the sign depends on five parameters, so we map it: `power_laws`.
A Novikov-Thorne disk has one radius at which the sign changes: `radii`.
"""
