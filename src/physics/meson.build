physics_sources = files('friction.c', 'local_disk.c', 'make_model.c', 'orbit.c',
  'orbit_damping.c', 'pressureless.c')

# These are compiled once for each type of number; see number.h.
formula_sources = files(
  'fluid.c', 'background/novikov_thorne.c', 'field/frozen_distance.c', 'field/newtonian.c')
foreach folder : ['background', 'field', 'gas']
  foreach line : import('fs').read(folder / 'list.def').split('\n')
    if line.startswith('MODEL(')
      formula_sources += files(folder / line.split('(')[1].split(')')[0] + '.c')
    endif
  endforeach
endforeach
