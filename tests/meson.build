foreach folder : ['solver', 'install'] + (with_program ? ['spec', 'engine', 'cli', 'fuzz'] : [])
  if fs.exists(folder / 'meson.build')
    subdir(folder)
  endif
endforeach
