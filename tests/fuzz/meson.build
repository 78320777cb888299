# libFuzzer targets. docs/development.md says how to configure a build for them.
if '-fsanitize=fuzzer-no-link' not in get_option('c_args')
  subdir_done()
endif

fuzz_link_args = ['-fsanitize=fuzzer']

foreach target : ['spec', 'csv']
  fuzzer = executable('fuzz_' + target, target + '.c', 'spec_check.c',
    dependencies: spec_dep, link_args: fuzz_link_args)
  test('fuzz_' + target, find_program('run.sh'), suite: 'fuzz', timeout: 300,
    args: [fuzzer, meson.current_source_dir() / 'seeds' / target, '-seed=1', '-runs=20000',
      '-dict=' + meson.current_source_dir() / 'spec.dict'])
endforeach
