# This builds the extension module in a folder named diskwake, where __init__.py looks for it.
python.extension_module('_core', core_source, subdir: 'diskwake',
  dependencies: [solver_dep, text_dep, python.dependency().as_system()],
  gnu_symbol_visibility: 'hidden', install: true, install_tag: 'python-runtime')
