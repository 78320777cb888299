# These link the shared library, as users do.
foreach name : ['interpolator', 'struct_growth', 'threads']
  test('library ' + name,
    executable('test_' + name, 'test_' + name + '.c',
      dependencies: [diskwake_dep, cmocka_dep, m_dep, threads_dep]),
    suite: 'library')
endforeach

foreach version : ['1.0.0', '1.1.0']
  folder = 'release-' + version
  foreach name, headers : {'released': include_directories(folder), 'current': public_inc}
    test(f'program of @version@, @name@ headers',
      executable(f'test_@version@_@name@', folder / 'program.c', include_directories: headers,
        link_with: libdiskwake, dependencies: [cmocka_dep, m_dep]),
      suite: 'library')
  endforeach
endforeach

executable('example_torque', '../../examples/torque.c', dependencies: diskwake_dep)
if with_program
  executable('example_interpolate', '../../examples/interpolate.c',
    dependencies: [diskwake_dep, hdf5_dep, m_dep])
endif
