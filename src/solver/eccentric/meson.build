real_sources += files('boundary.c', 'eccentric.c', 'kind.c', 'ladder.c', 'motion.c', 'orbit_budget.c',
  'orbit_edge.c', 'orbit_size.c', 'over_m.c', 'over_n.c', 'scan.c', 'table.c', 'trace.c', 'wave.c')
vector_sources += files('kernel/arc.c', 'kernel/equations.c', 'kernel/solve.c', 'kernel/tabulate.c')
