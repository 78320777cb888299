# The readers of specs and typed values. They need neither MPI nor HDF5.
spec_lib = static_library('diskwake_spec',
  'background.c',
  'cases.c',
  'disk_file.c',
  'ecsv.c',
  'grid.c',
  'maps.c',
  'parameters.c',
  'pinned.c',
  'points.c',
  'read_spec.c',
  'settings.c',
  'spec.c',
  'syntax.c',
  'tree.c',
  'words.c',
  dependencies: [io_dep, yaml_dep])
spec_dep = declare_dependency(link_with: spec_lib, dependencies: [io_dep, yaml_dep])
