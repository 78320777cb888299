# These link the shared library, as users do.
foreach name : ['struct_growth', 'threads']
  test('library ' + name,
    executable('test_' + name, 'test_' + name + '.c',
      dependencies: [diskwake_dep, cmocka_dep, threads_dep]),
    suite: 'library')
endforeach

executable('example_torque', '../../examples/torque.c', dependencies: diskwake_dep)
