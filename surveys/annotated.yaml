# Every key of a spec. Each setting has its default value, so any of them may be left out.
#
#     diskwake run surveys/annotated.yaml --dry-run

# Every combination of these values is computed. Each parameter takes a number, a list,
# {linspace: [first, last, count]} or {geomspace: [first, last, count]}.
grid:
  # orbital radius of the secondary; for e > 0, the mean of the apsides (1 to 1e+10 M)
  # Write a_over_isco in its place to give it in ISCO radii of each spin.
  a: {geomspace: [11, 1000, 8]}
  # spin of the primary; negative is retrograde (-0.9999 to 0.9999)
  chi: [-0.9, 0, 0.9]
  # aspect ratio of the disk at the orbit (0.0001 to 0.3)
  h0: {linspace: [0.05, 0.1, 3]}
  # softening length in scale heights, or matched (0.05 to 2); the default is 0.6
  b: 0.6
  # accretion rate Mdot c^2 / L_Edd of alpha_disk and beta_disk, in place of h0 (1e-06 to 10000)
  # mdot: [0.1, 1]
  # eccentricity: the orbit runs from a (1 - e) to a (1 + e) (0 to 0.9); the default is 0
  e: 0
  # With any e above 0, remove field from this file, and tolerance too: their defaults are then
  # covariant and 1e-4.
  # cooling time in units of 1 / Omega; it implies thermodynamics cooling (0.0001 to 1e+06)
  # beta_cool: [1, 10, 100]
  # With it, remove thermodynamics from this file.

# Each case is combined with each point of the grid. Give a parameter here or in the grid, not both.
cases:
  # p: the surface density is proportional to r^-p (-10 to 10)
  # q: the squared sound speed is proportional to r^-q (-3 to 5); it is not the mass ratio
  - {p: 0, q: 0}
  - {p: 1.5, q: 1}

# Or take the cases from a CSV file with a header, found from this file's folder:
#
# cases: disks.csv
#
# Or draw them from a Sobol sequence, with {uniform: [low, high]} or {log: [low, high]}:
#
# sample:
#   sobol: 256
#   p: {uniform: [0, 3]}
#   q: {uniform: [0, 1.5]}

model:
  # theory of gravity (kerr, newtonian)
  gravity: kerr
  # approximation to the secondary's field; covariant is right to one order more (coordinate, tetrad, covariant)
  field: coordinate
  # how the gas responds to compression (adiabatic, locally_isothermal, cooling)
  thermodynamics: adiabatic
  # adiabatic index (1 to 3)
  gamma: 1
  # radial profiles of the density and the sound speed (power_law, alpha_disk, beta_disk, table)
  background: power_law
  # alpha_disk and beta_disk take mdot or h0, and no p or q. A table takes none of the four. Its
  # file has the columns r, surface_density, and sound_speed or aspect_ratio:
  # table: disk.csv
  # 2 for a flat disk and a softened field, or 3 for a disk with thickness and no softening (2 to 3)
  dimensions: 2
  # With 3, remove b and field from this file, and tolerance too: its default is then 0.01. The
  # default of thermodynamics is then locally_isothermal.

solver:
  # the fast sum, the paper's, or a sum and its supersonic limit (spectral, midpoint, asymptotic)
  method: spectral
  # outgoing waves, the paper's eigenvector condition, or an inner end that never reflects (radiative, paper, open)
  boundary: radiative
  # |error| <= tolerance * max(1, |torque|) (1e-09 to 0.01)
  tolerance: 1e-6
  # first azimuthal mode (1 to 1e+07)
  m_min: 1
  # last azimuthal mode; auto chooses it from the tolerance (1 to 1e+07)
  m_max: auto
  # midpoint: Landau damping divided by the orbital frequency (1e-09 to 0.1)
  pole_displacement: 1e-5
  # midpoint: cells per radian of wave phase (2 to 10000)
  n_wkb: 240
  # midpoint: points in the core of the grid (20 to 1e+06)
  n_corotation: 2400
  # spectral: scales the path's distance from corotation, as a check (0.01 to 2)
  path_height: 1
  # scales the wave phase at the radiative boundaries, as a check (1 to 10)
  wave_zone: 1
  # vector instructions; auto takes the widest that this CPU has (auto, portable, scalar, avx2, avx512)
  simd: auto

output:
  # solve and store every mode
  modes: false
