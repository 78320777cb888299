# Fig. 12: the torque of the midpoint method at one of four pole displacements.
grid: {a: 100, chi: 0, h0: [0.05, 0.1, 0.15], p: 0, q: 0}
solver:
  method: midpoint
  boundary: paper
  pole_displacement: 1e-4
  n_corotation: 48000  # the paper's 2400 do not resolve the pole at 1e-6
