# libdiskwake: physics, solver and interpolator.

# Neither flag changes a finite result that is in range; they drop errno and overflow rescue.
solver_args = cc.get_supported_arguments('-fno-math-errno', '-fcx-limited-range')
sanitized = get_option('b_sanitize') != 'none'
if sanitized
  solver_args += ['-DDW_SANITIZED'] + cc.get_supported_arguments('-fno-sanitize=fuzzer-no-link')
endif

# The sources fall into three groups, by the type that `number` has in them (physics/number.h).
real_sources = physics_sources + interpolation_sources + files(
  'api/calls.c', 'api/disk_table.c', 'api/fields.c', 'api/parameters.c',
  'api/settings.c', 'api/solver.c',
  'buffer.c',
  'simd/dispatch.c',
  'smoothing/blend.c', 'smoothing/continuation.c', 'smoothing/local_fit.c',
  'smoothing/smoothing.c', 'smoothing/uncertainty.c', 'smoothing/widths.c',
  'source/angle_rule.c', 'source/panels.c',
  'sum/budget.c', 'sum/cost.c', 'sum/report.c', 'sum/solved.c', 'sum/summation.c')
complex_sources = files('sum/rates.c')
vector_sources = interpolation_kernel + files('source/harmonics.c', 'source/quadrature.c')
subdir('ode')
foreach line : import('fs').read('kinds.def').split('\n')
  if line.startswith('KIND(')
    subdir(line.split('(')[1].split(')')[0])
  endif
endforeach

# The width and the options of each vector path. Only their objects may hold newer instructions.
paths = {}
avx2 = []
if host_machine.cpu_family() == 'x86_64' and get_option('avx')
  avx2 = ['-mavx2', '-mfma']
  paths += {'avx512': [8, avx2 + ['-mavx512f', '-mavx512dq']], 'avx2': [4, avx2]}
endif
paths += {
  'scalar': [1, avx2 + ['-fno-tree-vectorize', '-fno-tree-slp-vectorize']],
  'portable': [2, []],
}

# Sanitizers make the vector paths slow to compile and to run. The sweep uses only the widest path
# of this machine, so that is built in place of the portable one. It runs twice as fast if UBSan
# traps at an error, and prints no message. For the message, configure with -Doptimization=1.
if sanitized
  widest = 'portable'
  foreach name, macro : {'avx2': '__AVX2__', 'avx512': '__AVX512DQ__'}
    if name in paths and cc.get_define(macro, args: '-march=native') != ''
      widest = name
    endif
  endforeach
  trap = get_option('optimization') not in ['2', '3'] ? [] : cc.get_supported_arguments(
    '-fsanitize-trap=undefined')
  paths = {'portable': [paths[widest][0], paths[widest][1] + trap], 'scalar': [1, ['-O0']]}
elif 'avx2' in paths
  solver_args += '-DDW_AVX_PATHS'
endif

groups = {'complex': [complex_sources, ['-DDW_NUMBER_HEADER="physics/number_complex.h"']]}
foreach name, path : paths
  groups += {name: [vector_sources, path[1] + ['-ffp-contract=fast', '-DDW_LANES=@0@'.format(path[0]),
    '-DDW_NUMBER_HEADER="solver/simd/number.h"', '-DDW_NUMBER_NAME=' + name]]}
endforeach
group_objects = []
foreach name, group : groups
  group_objects += static_library('diskwake_' + name, group[0], formula_sources,
    c_args: solver_args + group[1], include_directories: private_inc, dependencies: gsl_dep,
    gnu_symbol_visibility: 'hidden', pic: true).extract_all_objects(recursive: false)
endforeach

solver_lib = static_library('diskwake_solver', real_sources, formula_sources,
  objects: group_objects, c_args: solver_args,
  include_directories: private_inc, dependencies: [gsl_dep, m_dep],
  gnu_symbol_visibility: 'hidden', pic: true)

# The program, the tests and the Python module link the solver statically.
solver_dep = declare_dependency(link_with: solver_lib, include_directories: private_inc,
  dependencies: [gsl_dep, m_dep])
