"""Fields: the gravity of the secondary.

A field is a class that is made from the disk and the softening length. It has:

- `harmonic(gas, m)`, which returns Φ, h_nu, h_⊥ and X of mode m at the radii of `gas`, where −iX
  is the harmonic of h_ru;
- `width`, the distance from r = a to the nearest singular point of these in the complex plane.
"""
