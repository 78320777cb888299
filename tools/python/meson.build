python = import('python').find_installation(get_option('python'))
site_packages = python.get_install_dir(pure: false)

core_source = files('_core.c', '_core_spline.c', '_core_text.c')
subdir('diskwake')

# Python may write byte code into any folder of the package. None of it is installed.
caches = run_command(python, '-c', '''
import os, sys
for folder, _, _ in os.walk(sys.argv[1]):
    print(os.path.relpath(os.path.join(folder, "__pycache__"), sys.argv[1]))
''', meson.current_source_dir() / 'diskwake', check: true).stdout().split()
install_subdir('diskwake', install_dir: site_packages, exclude_files: 'meson.build',
  exclude_directories: caches, install_tag: 'python-runtime')
