real_sources += files('boundary.c', 'budget.c', 'cost.c', 'eccentric.c', 'flags.c', 'gas_grid.c', 'kind.c',
  'motion.c', 'over_m.c', 'over_n.c', 'sampled_m.c', 'source_harmonics.c', 'wave.c')
vector_sources += files('kernel/arc.c', 'kernel/equations.c', 'kernel/solve.c', 'kernel/sweep.c',
  'kernel/tabulate.c')
