wake_lib = static_library('diskwake_wake', 'sampling.c', 'sum.c', dependencies: survey_dep)
wake_dep = declare_dependency(link_with: wake_lib, dependencies: survey_dep)
