# The reader of text tables. It needs only the C library, and opens no files.
text_lib = static_library('diskwake_text',
  'cells.c',
  'labels.c',
  'layout.c',
  'lines.c',
  'message.c',
  'numbers.c',
  'rows.c',
  'units.c',
  include_directories: private_inc, dependencies: m_dep, gnu_symbol_visibility: 'hidden')
text_dep = declare_dependency(link_with: text_lib, include_directories: private_inc)
