"""Adiabatic gas in three dimensions. Each column is a polytrope of index 1/(γ − 1).

The speed of sound varies with height, which couples the vertical components at leading order. So
each of the two solves is one system for all of them. Each file here uses only files above it in
this list.

    column.py       the vertical structure and its basis
    field.py        the secondary's field in that basis
    equations.py    the terms that differ from those of isothermal gas
    mode.py         the torque of one mode
"""
