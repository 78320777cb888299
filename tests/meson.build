foreach folder : ['solver'] + (with_program ? ['spec', 'engine', 'cli', 'fuzz'] : [])
  if fs.exists(folder / 'meson.build')
    subdir(folder)
  endif
endforeach
