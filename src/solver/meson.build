# libdiskwake: physics and solver alone.

# Neither flag changes a finite result that is in range; they drop errno and overflow rescue.
solver_args = cc.get_supported_arguments('-fno-math-errno', '-fcx-limited-range')
if get_option('b_sanitize') != 'none'
  solver_args += ['-DDW_SANITIZED', '-O1'] + cc.get_supported_arguments('-fno-sanitize=fuzzer-no-link')
endif

# One kernel source, once for each width. Only these objects may hold newer instructions.
kernels = {'portable': [2, []], 'scalar': [1, ['-fno-tree-vectorize', '-fno-tree-slp-vectorize']]}
if host_machine.cpu_family() == 'x86_64'
  avx2 = ['-mavx2', '-mfma']
  kernels += {
    'scalar': [1, kernels['scalar'][1] + avx2],
    'avx2': [4, avx2],
    'avx512': [8, avx2 + ['-mavx512f', '-mavx512dq']],
  }
endif
kernel_objects = []
foreach name, kernel : kernels
  kernel_objects += static_library('diskwake_kernel_' + name, 'radial/kernel/kernel.c',
    c_args: solver_args + kernel[1] + ['-ffp-contract=fast', '-DDW_LANES=@0@'.format(kernel[0]),
      '-DDW_KERNEL=dw_kernel_' + name],
    include_directories: private_inc, dependencies: gsl_dep,
    gnu_symbol_visibility: 'hidden', pic: true).extract_all_objects(recursive: false)
endforeach

solver_lib = static_library('diskwake_solver',
  '../physics/model.c', '../physics/pressureless.c',
  'api/calls.c', 'api/cost.c', 'api/fields.c', 'api/solver.c', 'buffer.c', 'radial/band.c',
  'radial/jobs.c', 'radial/midpoint_grid.c', 'radial/pattern.c', 'radial/phase.c', 'radial/rules.c',
  'simd/dispatch.c', 'sum/budget.c', 'sum/modes.c', 'sum/series.c', 'sum/span.c', 'sum/sum.c',
  objects: kernel_objects, c_args: solver_args,
  include_directories: private_inc, dependencies: [gsl_dep, m_dep],
  gnu_symbol_visibility: 'hidden', pic: true)

# The program, the tests and the Python module link the solver statically.
solver_dep = declare_dependency(link_with: solver_lib, include_directories: private_inc,
  dependencies: [gsl_dep, m_dep])
