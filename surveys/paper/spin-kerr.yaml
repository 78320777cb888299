# Fig. 5: the torque against spin at a = 12 M, in Kerr gravity.
grid:
  a: 12
  chi: {linspace: [-0.9, 0.9, 37]}
  h0: 0.05
cases:
  - {p: -1.5, q: 0}
  - {p: -1.5, q: 1}
  - {p: 0, q: 0}
  - {p: 1.5, q: 0}
  - {p: 1.5, q: 1}
model:
  gravity: kerr
solver:
  boundary: paper
