/* The datasets /results and /modes, for table.c. */
#ifndef DW_IO_TABLE_ROWS_H
#define DW_IO_TABLE_ROWS_H

#include "io/table.h"

/* Each gives a negative id on failure. Opening also checks the columns, and counts the rows. */
hid_t dw_table_rows_create(hid_t file, dw_row_kind kind, uint64_t count);
hid_t dw_table_rows_open(hid_t file, dw_row_kind kind, uint64_t *count);

#endif
