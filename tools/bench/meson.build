executable('survey_bare', 'survey_bare.c', dependencies: [journal_dep, spec_dep])
executable('probe', 'probe.c', dependencies: solver_dep, c_args: '-ffp-contract=fast')
