real_sources += files('cost.c', 'flags.c', 'kind.c', 'layout.c', 'm_range.c', 'midpoint_grid.c',
  'modes.c', 'over_m.c', 'radial.c')
complex_sources += files('contour.c')
vector_sources += files('kernel/arc.c', 'kernel/cell_block.c', 'kernel/cooling.c',
  'kernel/midpoint.c', 'kernel/profile.c', 'kernel/real_axis.c', 'kernel/solve.c')
