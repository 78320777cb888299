/* Reads the text file of a disk table, for specs and for the option --table. src/text reads the
 * text, disk_file.c gives the columns their meaning, and the library checks the values. */
#ifndef DW_SURVEY_SPEC_DISK_FILE_H
#define DW_SURVEY_SPEC_DISK_FILE_H

#include "io/disk_rows.h"
#include "io/text_file.h"

/* Says why the file at `path` could not be loaded. `cause` is what dw_text_file_load returned. */
dw_message dw_disk_file_unloadable(const char *path, int cause);

/* Reads a loaded, undecoded text into *rows, and smooths them into *table. If it returns false,
 * it has printed the line, the cause and the cure. Free both whatever the answer. */
bool dw_disk_file_read(dw_text_file *file, dw_disk_rows *rows, dw_disk_table **table);

#endif
