project('diskwake', 'c',
  version: '1.0.0',
  license: 'GPL-3.0-or-later',
  meson_version: '>=0.61',
  default_options: ['c_std=c11', 'buildtype=release', 'warning_level=2'])

cc = meson.get_compiler('c')
add_project_arguments('-D_XOPEN_SOURCE=700', '-DDW_VERSION="@0@"'.format(meson.project_version()),
  language: 'c')

public_inc = include_directories('include')
private_inc = include_directories('include', 'src')

m_dep = cc.find_library('m', required: false)
gsl_dep = dependency('gsl')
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
