real_sources += files('cost.c', 'crossing.c', 'flags.c', 'jobs.c', 'kind.c', 'layout.c', 'midpoint_grid.c', 'modes.c',
  'problem.c', 'radial.c', 'series.c', 'span.c')
complex_sources += files('contour.c')
vector_sources += files('kernel/arc.c', 'kernel/axis.c', 'kernel/ends.c', 'kernel/leg.c',
  'kernel/midpoint.c', 'kernel/midpoint_fit.c', 'kernel/profile.c', 'kernel/solve.c')
