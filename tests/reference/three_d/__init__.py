"""The torque in three dimensions, with no softening: "Three dimensions" in docs/physics.md.

At the height ζ, in scale heights, a mode is a sum of the Hermite polynomials He_n(ζ)/√n!, with
n = 0, 2, 4, ... Each component obeys the two-dimensional equations with one more term. Flaring and
vertical shear couple n to n ± 2. They are of first order in the thickness, so a first solve leaves
them out, and a second solve takes them from the first as its source.

diskwake solves only a sample of the components. This solver solves every one up to n_max.

Adiabatic gas has another basis, whose components are solved together: see polytrope/.
"""
