real_sources += files('cost.c', 'crossing.c', 'flags.c', 'kind.c', 'layout.c', 'midpoint_grid.c', 'modes.c', 'radial.c', 'series.c', 'span.c')
complex_sources += files('contour.c')
vector_sources += files('kernel/arc.c', 'kernel/axis.c', 'kernel/cell_block.c',
  'kernel/midpoint.c', 'kernel/profile.c', 'kernel/solve.c')
