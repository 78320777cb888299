# Finds the user's MPI, and then a parallel HDF5 that was built for it. Defines hdf5_dep, which
# holds both. A program with two MPIs in it links without complaint and crashes later, so each
# choice is checked by running mpi_probe.c.

fs = import('fs')
wrapper_flags = ['sh', files('wrapper_flags.sh')]
probe = files('mpi_probe.c')
probe_deps = cc.find_library('dl', required: false)
can_run = meson.can_run_host_binaries()
mpicc_record = meson.current_build_dir() / 'mpicc.txt'

subdir('mpi')
subdir('hdf5')

# This target gives the linters the probe's compile command.
executable('mpi_probe', probe, c_args: '-DWITH_HDF5', dependencies: [hdf5_dep, probe_deps],
  build_by_default: false)

# The next configuration reads mpicc.txt. tools/quickstart.sh and the tests read mpirun.txt.
foreach name, path : {'mpicc': mpicc_path, 'mpirun': mpirun_path}
  configure_file(command: ['echo', path], capture: true, output: name + '.txt')
endforeach
summary({'MPI': mpi_name, 'Launcher': mpirun_path == '' ? 'none found' : mpirun_path,
  'HDF5': hdf5_place})
