real_sources += files('open_end.c', 'pattern.c', 'phase.c', 'rules.c')
complex_sources += files('shear_slope.c')
vector_sources += files('kernel/complex_cell.c', 'kernel/conditions.c', 'kernel/lay_path.c',
  'kernel/real_cell.c', 'kernel/wave_zone.c')
