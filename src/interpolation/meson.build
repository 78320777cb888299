interpolation_sources = files('axis.c', 'column.c', 'estimate.c', 'interpolator.c', 'line.c')

# This is compiled once for each vector path.
interpolation_kernel = files('evaluate.c')
