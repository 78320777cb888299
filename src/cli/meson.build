cli_sources = files(
  'goal.c',
  'main.c',
  'merge.c',
  'one_disk.c',
  'options.c',
  'point.c',
  'prepare.c',
  'refine.c',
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
if meson.can_run_host_binaries()
  custom_target('diskwake.1', output: 'diskwake.1', input: 'diskwake.1.in',
    command: [find_program('python3'), files('make_manual.py'), diskwake_exe, '@INPUT@'],
    capture: true, install: true, install_dir: get_option('mandir') / 'man1')
endif
