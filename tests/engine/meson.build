foreach name : ['columns', 'journal', 'schedule', 'table']
  test('engine-' + name,
    executable('test_' + name, 'test_' + name + '.c', dependencies: [survey_dep, cmocka_dep]),
    suite: 'engine', timeout: 120)
endforeach
