real_sources += files('hermite.c', 'kind.c', 'level.c', 'over_m.c', 'path.c', 'polytrope.c',
  'scales.c', 'three_d.c', 'vertical.c')
complex_sources += files('nodes.c')
vector_sources += files('kernel/ends.c', 'kernel/harmonics.c', 'kernel/modes.c',
  'kernel/hermite/solve.c', 'kernel/polytrope/solve.c')
