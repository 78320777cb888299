# The Python tests in this folder drive it.
executable('print_fields', 'print_fields.c', dependencies: spec_dep)
