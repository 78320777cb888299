# 360 disks: how the torque changes with radius, spin, thickness and the disk's slopes.
#
#     mpirun -n 2 diskwake run surveys/quickstart.yaml -o torques.h5
#
# annotated.yaml explains every key.

grid:
  a: {geomspace: [12, 1000, 20]}  # orbital radius in M
  chi: [-0.9, 0, 0.9]             # spin
  h0: [0.03, 0.05]                # aspect ratio

cases:                            # surface density ~ r^-p, squared sound speed ~ r^-q
  - {p: 0, q: 0}
  - {p: 1.5, q: 0}
  - {p: 1.5, q: 1}
