cli_sources = files(
  'main.c',
  'merge.c',
  'one_disk.c',
  'options.c',
  'point.c',
  'prepare.c',
  'run.c',
  'show.c',
  'usage.c',
  'wake.c',
)
cli_deps = [
  spec_dep,
  survey_dep,
  wake_dep,
  hdf5_dep,
]

diskwake_exe = executable('diskwake', cli_sources, dependencies: cli_deps, install: true)
install_man('diskwake.1')
