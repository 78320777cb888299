cli_sources = files(
  'main.c',
  'merge.c',
  'run.c',
  'show.c',
  'options.c',
  'options_help.c',
)
cli_deps = [
  spec_dep,
  survey_dep,
  hdf5_dep,
]

diskwake_exe = executable('diskwake', cli_sources, dependencies: cli_deps, install: true)
