# Fig. 12: the torque of the midpoint method at one of four pole displacements.
grid: {a: 100, chi: 0, h0: {linspace: [0.05, 0.15, 5]}, p: 0, q: 0}
solver: {method: midpoint, boundary: paper, pole_displacement: 1e-6}
