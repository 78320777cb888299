data_folder = '-DDATA_FOLDER="@0@"'.format(meson.project_source_root() / 'tests/data')
solver_support = static_library('solver_support', 'reference_rows.c', 'support.c',
  c_args: data_folder, dependencies: [solver_dep, cmocka_dep])

foreach name : ['asymptotic', 'boundary', 'calls', 'cooling', 'eccentric', 'eccentric_calls',
    'eccentric_flux', 'estimate', 'isothermal', 'lanes', 'master', 'midpoint',
    'novikov_thorne', 'orbit_damping', 'physics', 'polytrope',
    'real_disks', 'reference', 'series', 'scans', 'sweep', 'tables', 'three_d',
    'three_d_calls']
  test('solver ' + name,
    executable('test_' + name, 'test_' + name + '.c', link_with: solver_support,
      dependencies: [solver_dep, cmocka_dep]),
    suite: name == 'sweep' ? 'sweep' : 'solver', timeout: 600)
endforeach

# test_new_models.py adds this to a copy of the library. Here it is only compiled, for the linters.
static_library('example_models', '../../examples/models/bump.c', dependencies: solver_dep)
