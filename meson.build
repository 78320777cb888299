project('diskwake', 'c',
  version: '1.0.0',
  license: 'GPL-3.0-or-later',
  meson_version: '>=0.61',
  default_options: ['c_std=c11', 'buildtype=release', 'warning_level=2'])

cc = meson.get_compiler('c')
add_project_arguments('-D_XOPEN_SOURCE=700', language: 'c')

m_dep = cc.find_library('m', required: false)
gsl_dep = dependency('gsl')
public_inc = include_directories('include')
private_inc = include_directories('include', 'src')

subdir('src/solver')
