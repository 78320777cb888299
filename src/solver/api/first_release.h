/* How many fields each table had in the first release. Its files hold exactly these, and surveys
 * are hashed by them, so the numbers never change. Fields past them are called "later" fields. */
#ifndef DW_SOLVER_API_FIRST_RELEASE_H
#define DW_SOLVER_API_FIRST_RELEASE_H

enum {
    DW_FIRST_PARAMETERS = 6,
    DW_FIRST_SETTINGS = 16,
    DW_FIRST_RESULTS = 14,
    DW_FIRST_MODE_COLUMNS = 5
};

/* The sizes of its structs. */
enum {
    DW_FIRST_DISK_BYTES = 48,
    DW_FIRST_SETTINGS_BYTES = 88,
    DW_FIRST_RESULT_BYTES = 96,
    DW_FIRST_MODE_BYTES = 40
};

#endif
