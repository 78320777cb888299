executable('survey_bare', 'survey_bare.c', dependencies: spec_dep)
executable('probe', 'probe.c', dependencies: solver_dep, c_args: '-ffp-contract=fast')
executable('compare', 'compare.c',
  dependencies: [solver_dep, cc.find_library('dl', required: false)])
