# The readers of specs and typed values. They need neither MPI nor HDF5.
spec_lib = static_library('diskwake_spec',
  'names.c',
  'values.c',
  dependencies: [solver_dep, yaml_dep])
spec_dep = declare_dependency(link_with: spec_lib, dependencies: [solver_dep, yaml_dep])
