# Fig. 8: the mode at which 95% of the torque is reached.
grid:
  a: [15, 30, 120]
  chi: [-0.9, 0, 0.9]
  h0: {linspace: [0.05, 0.15, 5]}
cases:
  - {p: 0, q: 0}
  - {p: 1.5, q: 0}
  - {p: 2, q: 0}
  - {p: 1.5, q: 1}
  - {p: 2, q: 1}
solver:
  boundary: paper
