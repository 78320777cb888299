# Fig. 9: the Lindblad torque beside that on a pressureless disk.
grid:
  a: {geomspace: [10, 1000, 25]}
  chi: 0
  h0: 0.05
  p: 0
  q: [0, 1]
solver:
  boundary: paper
