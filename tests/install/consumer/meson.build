# A user's project, with diskwake in its subprojects/. The tests copy examples/torque.c beside it.
project('consumer', 'c')
executable('torque', 'torque.c',
  dependencies: dependency('diskwake', default_options: ['program=false', 'tests=disabled']))
