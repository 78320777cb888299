executable('probe', 'probe.c', dependencies: solver_dep, c_args: '-ffp-contract=fast')
