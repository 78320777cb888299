"""A secondary on an eccentric orbit: the equations of docs/eccentric.md.

A mode (m, n) has the frequency ω = m Ω_φ + n Ω_r. Its result is one number R, the rate at which it
gives wave action to the disk. Its torque is m R, and its power is ω R/Ω•.

The disk, the master equations and the collocation are those of a circular orbit. Each file here
uses only files above it in this list.

    orbit.py        the geodesic, and the rates of change of a and e
    source.py       the harmonics (m, n) of the secondary's field
    model.py        from diskwake's parameters to a mode
    path.py         the cells
    boundaries.py   the sonic condition, and the rule that gives each condition its share
    mode.py         R of one mode
    mode_sum.py     the sums over m and n
    friction.py     the supersonic limit
"""
