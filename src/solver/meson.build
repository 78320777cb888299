# libdiskwake: physics and solver alone.
solver_lib = static_library('diskwake_solver', 'fields.c',
  include_directories: private_inc, dependencies: [gsl_dep, m_dep],
  gnu_symbol_visibility: 'hidden', pic: true)

# The program, the tests and the Python module link the solver statically.
solver_dep = declare_dependency(link_with: solver_lib, include_directories: private_inc,
  dependencies: [gsl_dep, m_dep])
