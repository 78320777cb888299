# Finds a parallel HDF5 that was built for mpi_dep. Defines hdf5_dep and hdf5_place.

# The places to look, best first. A module offers hdf5.pc, or h5pcc, or both, and it comes before
# the system's packages. Debian has one .pc file for each MPI.
h5pcc = find_program('h5pcc', required: false)
tools = h5pcc.found() ? ['h5pcc', 'h5cc'] : ['h5cc']
packages = ['hdf5', 'hdf5-openmpi', 'hdf5-mpich']
module_tool = h5pcc.found() and fs.parent(h5pcc.full_path()) not in ['/usr/bin', '/bin']
places = {
  'auto': (compiler_has_mpi ? ['the compiler'] : []) + (module_tool ? ['h5pcc'] : []) + packages +
    (module_tool ? ['h5cc'] : tools),
  'pkg-config': ['hdf5'],
  'config-tool': tools,
}[get_option('hdf5')]

hdf5_place = ''
refusals = ''
foreach place : places
  # Meson gives the program the folder of a library from pkg-config, but does not give the probe.
  search_path = []
  if place in packages
    candidate = dependency(place, method: 'pkg-config', include_type: 'system', required: false)
    if not candidate.found()
      continue
    endif
    libdir = candidate.get_variable(pkgconfig: 'libdir', default_value: '')
    search_path = libdir == '' ? [] : ['-Wl,-rpath,' + libdir]
    place += '.pc'
  elif place in tools
    compile_flags = run_command(wrapper_flags, 'compile', place, '-show', '-c', check: false)
    link_flags = run_command(wrapper_flags, 'link', place, '-show', '-shlib', check: false)
    if link_flags.stdout() == ''
      continue
    endif
    candidate = declare_dependency(compile_args: compile_flags.stdout().split(),
      link_args: link_flags.stdout().split())
  else
    candidate = declare_dependency()
  endif

  hdf5_dep = declare_dependency(dependencies: [mpi_dep, candidate])
  with_hdf5 = {'args': '-DWITH_HDF5',
    'dependencies': [hdf5_dep, probe_deps, declare_dependency(link_args: search_path)]}
  if not cc.check_header('H5pubconf.h', dependencies: hdf5_dep)
    continue
  elif not cc.has_header_symbol('H5pubconf.h', 'H5_HAVE_PARALLEL', dependencies: hdf5_dep)
    refusals += f'\n  @place@: This HDF5 was built without MPI.'
    continue
  elif not cc.links(probe, kwargs: with_hdf5, name: f'HDF5 from @place@')
    refusals += f'\n  @place@: This HDF5 does not link with that MPI.'
    continue
  endif

  if can_run
    result = cc.run(probe, kwargs: with_hdf5)
    libraries = result.stdout().strip().split('\n')
  endif
  if not can_run or libraries.length() != 2
    warning(f'Programs that use the HDF5 from @place@ cannot run here, so it is not known ' +
      'whether that HDF5 was built for the same MPI.')
  elif libraries != [mpi_library, mpi_library] or result.returncode() != 0
    other = libraries[1] != mpi_library ? ', ' + libraries[1] : ''
    refusals += f'\n  @place@: This HDF5 was built for another MPI@other@.'
    continue
  endif
  hdf5_place = place
  break
endforeach

if hdf5_place == ''
  error(f'No parallel HDF5 was found for the MPI from @mpi_name@.@refusals@\n' +
    'Load or install an HDF5 built for that MPI (on Debian, libhdf5-openmpi-dev or ' +
    'libhdf5-mpich-dev; with Homebrew, hdf5-mpi), or choose the MPI of your HDF5 with ' +
    'MPICC=PATH. Then use a new build folder. -Dprogram=false builds the library alone.')
endif
