/* What a user should know before relying on one disk's result. */
#ifndef DW_CLI_POINT_NOTES_H
#define DW_CLI_POINT_NOTES_H

#include <diskwake/diskwake.h>

/* Warns on standard error of doubtful parameters, of a status other than ok, and of each flag. */
void dw_print_notes(const char *command, const dw_disk *disk, const dw_result *result);

#endif
