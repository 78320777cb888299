# The Python tests in this folder drive them.
executable('print_spec', 'print_spec.c', dependencies: spec_dep)
executable('print_table', 'print_table.c', dependencies: spec_dep)
