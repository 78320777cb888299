# The journal needs neither MPI nor HDF5, so that it can be fuzzed alone.
journal_lib = static_library('diskwake_journal',
  'journal/journal.c',
  'journal/log.c',
  'journal/payload.c',
  'journal/record.c',
  dependencies: [io_dep, zlib_dep])
journal_dep = declare_dependency(link_with: journal_lib, dependencies: [io_dep, zlib_dep])

survey_lib = static_library('diskwake_survey',
  'assemble.c',
  'calibration.c',
  'communicator.c',
  'cost.c',
  'dispatch.c',
  'output.c',
  'plan.c',
  'progress.c',
  'schedule.c',
  'shards.c',
  'stop.c',
  'stored.c',
  'summary.c',
  'survey.c',
  'worker.c',
  dependencies: [journal_dep, h5_dep, spec_dep])
survey_dep = declare_dependency(link_with: survey_lib,
  dependencies: [journal_dep, h5_dep, spec_dep])
