real_sources += files('kind.c', 'limit.c', 'shares.c')
