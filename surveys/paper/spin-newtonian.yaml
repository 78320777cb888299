# Fig. 5: the torque against spin at a = 12 M, in Newtonian gravity.
grid:
  a: 12
  chi: 0
  h0: 0.05
cases:
  - {p: -1.5, q: 0}
  - {p: -1.5, q: 1}
  - {p: 0, q: 0}
  - {p: 1.5, q: 0}
  - {p: 1.5, q: 1}
model:
  gravity: newtonian
solver:
  boundary: paper
