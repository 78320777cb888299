real_sources += files('open_end.c', 'pattern.c', 'phase.c', 'rules.c')
complex_sources += files('shear_slope.c')
vector_sources += files('kernel/complex_cell.c', 'kernel/complex_end.c', 'kernel/join.c',
  'kernel/lay_path.c', 'kernel/real_cell.c', 'kernel/real_end.c')
