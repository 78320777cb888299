subdir('physics')
subdir('interpolation')
subdir('solver')
subdir('text')

libdiskwake = shared_library('diskwake',
  link_whole: solver_lib, dependencies: [gsl_dep, m_dep],
  version: meson.project_version(), install: true)
install_headers('../include/diskwake/diskwake.h', '../include/diskwake/fields.h',
  '../include/diskwake/interpolator.h', subdir: 'diskwake')
import('pkgconfig').generate(name: 'diskwake',
  description: 'Relativistic disk torques on a small black hole',
  libraries: ['-L${libdir}', '-ldiskwake'], install_dir: get_option('libdir') / 'pkgconfig')

diskwake_dep = declare_dependency(link_with: libdiskwake, include_directories: public_inc)
meson.override_dependency('diskwake', diskwake_dep)

if not with_program
  subdir_done()
endif

build_info_h = vcs_tag(
  command: ['sh', files('../tools/commit.sh')],
  input: configure_file(input: 'build_info.h.in', output: 'build_info.h.in',
    configuration: {'COMPILER': cc.get_id() + ' ' + cc.version(), 'COMMIT': '@VCS_TAG@'}),
  output: 'build_info.h')
build_info_dep = declare_dependency(sources: build_info_h, include_directories: private_inc)

subdir('io')
subdir('survey/spec')
subdir('survey')
subdir('wake')
subdir('cli')
