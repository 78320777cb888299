executable('survey_bare', 'survey_bare.c', dependencies: [journal_dep, spec_dep])
