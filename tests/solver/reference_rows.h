/* Reads the reference tables of torques and modes in tests/data. */
#ifndef DW_TESTS_SOLVER_REFERENCE_ROWS_H
#define DW_TESTS_SOLVER_REFERENCE_ROWS_H

#include "support.h"

/* A number that the table lacks is 0. */
typedef struct {
    dw_settings settings;
    dw_disk disk;
    bool has_ring; /* it goes to the solver as a table */
    double m, torque, torque_lindblad, torque_inner, torque_outer, m95, m45_lindblad, uncertainty;
    double n, power, radial, a_rate, e_rate;
    double e_rate_h0sq, i_rate_h0sq;
} reference_row;

/* Returns the number of rows. Each starts from `settings`. */
size_t read_reference(const char *name, dw_settings settings, reference_row *out, size_t capacity);

/* The table of 700 rows for a disk with a ring; NULL for any other. */
dw_disk_table *table_for(const reference_row *row, bool is_sound_speed);

#endif
