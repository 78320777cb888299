# Fig. 13: the torque against the softening length.
grid:
  a: 100
  chi: 0
  h0: [0.05, 0.1, 0.15]
  p: 0
  q: 0
  b: {linspace: [0.1, 1, 19]}
solver:
  boundary: paper
