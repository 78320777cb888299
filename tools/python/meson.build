python = import('python').find_installation(get_option('python'))
site_packages = python.get_install_dir(pure: false)

python.extension_module('_diskwake', '_diskwake.c',
  dependencies: [solver_dep, python.dependency().as_system()],
  gnu_symbol_visibility: 'hidden', install: true, install_tag: 'python-runtime')

caches = run_command('find', meson.current_source_dir() / 'diskwake', '-name', '__pycache__',
  '-printf', '%P\n', check: true).stdout().split()
install_subdir('diskwake', install_dir: site_packages,
  exclude_directories: caches, install_tag: 'python-runtime')
