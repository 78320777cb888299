# The readers of specs and typed values. They need neither MPI nor HDF5.
spec_lib = static_library('diskwake_spec',
  'cases.c',
  'grid.c',
  'maps.c',
  'names.c',
  'parameters.c',
  'points.c',
  'reader.c',
  'source.c',
  'spec.c',
  'syntax.c',
  'table.c',
  'table_layout.c',
  'tree.c',
  'values.c',
  dependencies: [io_dep, yaml_dep])
spec_dep = declare_dependency(link_with: spec_lib, dependencies: [io_dep, yaml_dep])
