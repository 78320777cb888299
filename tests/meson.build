subdir('solver')
subdir('install')
if with_program
  subdir('spec')
  subdir('engine')
  subdir('cli')
  subdir('fuzz')
endif
