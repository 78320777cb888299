# These link the shared library, as users do.
foreach name : ['struct_growth', 'threads']
  test('library ' + name,
    executable('test_' + name, 'test_' + name + '.c',
      dependencies: [diskwake_dep, cmocka_dep, threads_dep]),
    suite: 'library')
endforeach

foreach version, headers : {'1.0.0': include_directories('release-1.0.0'), 'current': public_inc}
  test('library with the headers of ' + version,
    executable('test_release_' + version, 'test_release_program.c', include_directories: headers,
      link_with: libdiskwake, dependencies: [cmocka_dep, m_dep]),
    suite: 'library')
endforeach

executable('example_torque', '../../examples/torque.c', dependencies: diskwake_dep)
