real_sources += files('endless.c', 'hermite.c', 'kind.c', 'level.c', 'levels.c', 'over_m.c', 'path.c',
  'scales.c', 'three_d.c')
complex_sources += files('nodes.c')
vector_sources += files('kernel/ends.c', 'kernel/harmonics.c', 'kernel/solve.c')
