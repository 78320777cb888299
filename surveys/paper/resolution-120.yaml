# Fig. 11: the modes of the midpoint method at one of five resolutions.
grid: {a: 25, chi: 0, h0: 0.05, p: 0, q: 0}
solver: {method: midpoint, boundary: paper, m_max: 100, n_wkb: 120, n_corotation: 12000}
output: {modes: true}
