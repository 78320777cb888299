"""The damping of a small eccentricity and inclination: Eq. (41).

diskwake stores series that come from shearing waves in a shearing sheet. This solver uses neither.
It solves the radial equations of three dimensions in Kerr, in a disk so thin that only the leading
order in h0 is left. Each file here uses only files above it in this list.

    oscillation.py  the secondary's motion about a circular orbit, and the field of that motion
    mode.py         the damping by one mode, for each vertical component
    rates.py        the sums over m and n
"""
