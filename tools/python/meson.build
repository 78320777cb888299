python = import('python').find_installation(get_option('python'), pure: false)

install_subdir('diskwake', install_dir: python.get_install_dir(pure: false),
  exclude_directories: '__pycache__', install_tag: 'python-runtime')
