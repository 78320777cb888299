executable('probe', 'probe.c', dependencies: solver_dep, c_args: '-ffp-contract=fast')
executable('interpolator', 'interpolator.c', dependencies: [diskwake_dep, m_dep])
