"""Gas in two dimensions that relaxes to the background's c_s² in the time `beta_cool`/Ω.

C and S are complex on the real axis too. The pole that cooling adds lies below the axis, so the
path still passes above corotation. Each file here uses only files above it in this list.

    equations.py    the terms that cooling adds to the adiabatic equations
    slow_torque.py  the torque of the solution without oscillation, from an end to the edge
    window.py       the torque of one mode, and its split
"""
