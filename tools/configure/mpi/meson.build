# Finds MPI. Defines mpi_dep, mpi_name, mpi_library, mpicc_path, mpirun_path and compiler_has_mpi.
#
# dependency('mpi') is only the last resort. Before meson 1.6 it knows no MPICH, and it takes the
# system's Open MPI even when another MPI is loaded.

# With CC=mpicc, and with the cc of a Cray, the compiler needs no flags.
compiler_has_mpi = cc.links(probe, dependencies: probe_deps, name: 'MPI without flags')

# Like the compiler, the wrapper is chosen once: ninja may configure again in another environment.
mpicc_name = get_option('mpicc')
configured = fs.exists(meson.global_build_root() / 'build.ninja')
if mpicc_name == '' and configured and fs.exists(mpicc_record)
  mpicc_name = run_command('cat', mpicc_record, check: true).stdout().strip()
elif mpicc_name == ''
  mpicc_name = run_command('sh', '-c', 'echo "${MPICC%% -*}"', check: true).stdout().strip()
endif
mpicc_is_named = mpicc_name != ''
if not mpicc_is_named
  compiler = cc.cmd_array()[cc.cmd_array()[0].endswith('ccache') ? 1 : 0]
  mpicc_name = compiler_has_mpi ? compiler : 'mpicc'
endif

mpicc = find_program(mpicc_name, required: false)
mpicc_path = mpicc.found() ? mpicc.full_path() : ''
compile_flags = run_command(wrapper_flags, 'compile', mpicc_path, '-show', check: false)
link_flags = run_command(wrapper_flags, 'link', mpicc_path, '-show', check: false)
if link_flags.stdout() != ''
  mpi_dep = declare_dependency(compile_args: compile_flags.stdout().split(),
    link_args: link_flags.stdout().split())
elif compiler_has_mpi
  mpi_dep = declare_dependency()
elif mpicc_is_named
  error(f'"@mpicc_name@ -show" fails, so the MPI compiler wrapper is missing or broken. ' +
    'Load its module, or name another with -Dmpicc=PATH.')
else
  mpi_dep = dependency('mpi', language: 'c', include_type: 'system', required: false)
endif
if not mpi_dep.found() or not cc.links(probe, dependencies: [mpi_dep, probe_deps], name: 'MPI')
  error('No working MPI was found. Install or load one so that its mpicc is on PATH ' +
    '(docs/install.md), or pass -Dprogram=false to build the library alone.')
endif

mpi_name = mpicc.found() ? mpicc_path : 'pkg-config'
if can_run
  mpi_library = cc.run(probe, dependencies: [mpi_dep, probe_deps]).stdout().strip()
  mpi_name += f' (@mpi_library@)'
  if compiler_has_mpi and mpicc_is_named
    compiler_library = cc.run(probe, dependencies: probe_deps).stdout().strip()
    if compiler_library != mpi_library
      error(f'The compiler links @compiler_library@, but @mpicc_name@ links @mpi_library@. ' +
        'Set only one of CC and MPICC (or -Dmpicc) to an MPI wrapper, and use a new build folder.')
    endif
  endif
endif

# The launcher of this MPI: mpirun.mpich beside mpicc.mpich, or the mpirun beside mpicc.
suffix = fs.name(mpicc_path).startswith('mpicc') ? fs.name(mpicc_path).split('mpicc')[1] : ''
mpirun = find_program(fs.parent(mpicc_path) / 'mpirun' + suffix,
  fs.parent(mpicc_path) / 'mpiexec' + suffix, 'mpirun', required: false)
mpirun_path = mpirun.found() ? mpirun.full_path() : ''
