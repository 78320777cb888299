"""Fields: the gravity of the secondary.

A field is a class that is made from the disk and the softening length. It has:

- `harmonic(gas, m)`, which returns Φ, h_nu and h_⊥ of mode m at the radii of `gas`;
- `width`, the distance from r = a to the nearest singular point of these in the complex plane.
"""
