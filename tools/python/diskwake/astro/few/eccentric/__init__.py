"""The rates at which a disk changes an eccentric orbit, fast enough for an integrator.

The solver takes milliseconds for one orbit, and a trajectory needs a thousand. So the rates are
interpolated in a table. A table holds nothing that depends on the masses.

    profile     the disk's thickness, and the unit of the rates, at any radius
    nodes       the solver's rates for single orbits, on all cores
    cache       those nodes in a file
    grid        the table that is built from nodes, where trajectories need it
    survey      the table that a user gives
    tables      one table of either sort for each spin
    trajectory  one trajectory: physical units, warnings, and the last stretch
    geodesic    from the rates of a and e to those of the energy and angular momentum
"""
