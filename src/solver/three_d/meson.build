real_sources += files('hermite.c', 'kind.c', 'level.c', 'over_m.c', 'path.c', 'scales.c', 'three_d.c')
complex_sources += files('nodes.c')
vector_sources += files('kernel/ends.c', 'kernel/harmonics.c', 'kernel/solve.c')
