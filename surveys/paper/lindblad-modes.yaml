# Fig. 10: the Lindblad torque of each mode.
grid:
  a: 15
  chi: 0
  h0: [0.03, 0.05]
  p: [0, 5]
  q: 0
solver:
  boundary: paper
output:
  modes: true
