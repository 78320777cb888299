# The Python tests in this folder drive it.
executable('print_spec', 'print_spec.c', dependencies: spec_dep)
