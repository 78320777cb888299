real_sources += files('components.c', 'endless.c', 'kind.c', 'layer.c', 'level.c', 'levels.c', 'over_m.c',
  'path.c', 'vertical.c')
complex_sources += files('nodes.c')
vector_sources += files('kernel/ends.c', 'kernel/harmonics.c', 'kernel/solve.c')
