# Fig. 14: the mode at which 95% of the torque is reached, against the softening length.
grid:
  a: 30
  chi: 0
  h0: 0.05
  p: 0
  q: 0
  b: {linspace: [0.1, 1, 19]}
solver:
  boundary: paper
