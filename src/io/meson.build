# Rows, files and errors. These need neither MPI nor HDF5.
zlib_dep = dependency('zlib', version: '>=1.2.9')
io_lib = static_library('diskwake_io',
  'axes.c',
  'clock.c',
  'columns.c',
  'disk_rows.c',
  'error.c',
  'files.c',
  'identity.c',
  'memory.c',
  'text_file.c',
  'trailer.c',
  dependencies: [solver_dep, text_dep, zlib_dep])
io_dep = declare_dependency(link_with: io_lib, dependencies: [solver_dep, text_dep, zlib_dep])

h5_lib = static_library('diskwake_h5',
  'h5.c',
  'h5_file.c',
  'h5_metadata.c',
  'h5_table_read.c',
  'h5_table_rows.c',
  'h5_table_write.c',
  'wake_file.c',
  dependencies: [io_dep, hdf5_dep, yaml_dep, build_info_dep])
h5_dep = declare_dependency(link_with: h5_lib, dependencies: [io_dep, hdf5_dep, yaml_dep])
