project('diskwake', 'c',
  version: '1.3.0',
  license: 'GPL-3.0-or-later',
  meson_version: '>=0.61',
  default_options: ['c_std=c11', 'buildtype=release', 'warning_level=2'])

cc = meson.get_compiler('c')

# The sources use POSIX 2008. On macOS, asking for it hides every other call, such as the one that
# flushes a disk, unless _DARWIN_C_SOURCE is defined too. Other systems ignore that macro.
add_project_arguments('-D_XOPEN_SOURCE=700', '-D_DARWIN_C_SOURCE',
  '-DDW_VERSION="@0@"'.format(meson.project_version()), language: 'c')

public_inc = include_directories('include')
private_inc = include_directories('include', 'src')

m_dep = cc.find_library('m', required: false)
gsl_dep = dependency('gsl', required: false)
if not gsl_dep.found()
  # A Mac may have no pkg-config, and some modules provide only gsl-config.
  gsl_config = find_program('gsl-config', required: false)
  if not gsl_config.found()
    error('GSL was not found. Install it (apt-get install libgsl-dev, or brew install gsl), ' +
      'or load its module.')
  endif
  gsl_dep = declare_dependency(
    compile_args: run_command(gsl_config, '--cflags', check: true).stdout().split(),
    link_args: run_command(gsl_config, '--libs', check: true).stdout().split())
endif
threads_dep = dependency('threads')
cmocka_dep = dependency('cmocka', required: get_option('tests'))

with_program = get_option('program')
if with_program
  yaml_dep = dependency('yaml-0.1')
  subdir('tools/configure')
endif

subdir('src')
if with_program
  subdir('tools/bench')
  data_dir = get_option('datadir') / 'diskwake'
  install_subdir('surveys', install_dir: data_dir)
  install_subdir('slurm', install_dir: data_dir)
endif
if get_option('python') != ''
  subdir('tools/python')
endif
if cmocka_dep.found()
  subdir('tests')
endif
