/* Each parameter, setting and column, described once. Readers, writers and help text walk these
 * tables instead of naming struct members. A later version may append entries to any table. */
#ifndef DISKWAKE_FIELDS_H
#define DISKWAKE_FIELDS_H

#include <diskwake/diskwake.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum {
    DW_DISK_FIELDS,    /**< members of dw_disk, in the order in which a survey's rows run */
    DW_SETTING_FIELDS, /**< members of dw_settings */
    DW_RESULT_FIELDS,  /**< members of dw_result */
    DW_MODE_FIELDS,    /**< members of dw_mode */
    DW_ROW_FIELDS      /**< the entries of DW_DISK_FIELDS and DW_RESULT_FIELDS, in the order of a
                          survey's columns */
} dw_table;

typedef enum {
    DW_REAL,         /**< double */
    DW_INTEGER,      /**< int */
    DW_AUTO_INTEGER, /**< int, where 0 is written "auto" */
    DW_BOOLEAN,      /**< int, 0 or 1 */
    DW_CHOICE,       /**< int, an index into names */
    DW_FLAGS         /**< int, where bit i stands for names[i] */
} dw_type;

typedef struct {
    const char *name;
    const char *section; /**< settings: "model", "solver" or "output"; otherwise "" */
    dw_type type;
    size_t offset;
    const char *unit; /**< "" for a pure number */
    const char *meaning;
    double fallback;          /**< the default, or NaN if there is none */
    double min, max;          /**< limits of an input, inclusive */
    const char *const *names; /**< DW_CHOICE and DW_FLAGS; ends with NULL */
    const char *const *cures; /**< status and flags: what to do about names[i] */
    /** Non-zero for a parameter or column that three dimensions lack. Eccentric orbits lack the
     * same columns. */
    int only_in_2d;
} dw_field;

/** The tables for the structs of release 1.0.0. C and C++ programs get the macros below instead. */
DW_API const dw_field *dw_fields(dw_table table, size_t index);
DW_API const dw_field *dw_field_named(dw_table table, const char *name);

/** Entry `index` of a table, or NULL past its end. A table ends with the last member that the
 * caller's structs have, so a program never meets a field that was added after it was compiled. */
#define dw_fields(table, index) dw_fields_sized(table, index, DW_RECORD_SIZES)

/** The entry of a table with exactly this name, or NULL. */
#define dw_field_named(table, name) dw_field_named_sized(table, name, DW_RECORD_SIZES)

#define DW_RECORD_SIZES sizeof(dw_disk), sizeof(dw_settings), sizeof(dw_result), sizeof(dw_mode)
DW_API const dw_field *dw_fields_sized(dw_table table, size_t index, size_t disk_size,
                                       size_t settings_size, size_t result_size, size_t mode_size);
DW_API const dw_field *dw_field_named_sized(dw_table table, const char *name, size_t disk_size,
                                            size_t settings_size, size_t result_size,
                                            size_t mode_size);

/** The member of *record that *field describes. */
DW_API double dw_field_get(const dw_field *field, const void *record);

/** Sets that member to a value that passed dw_field_check. */
DW_API void dw_field_set(const dw_field *field, void *record, double value);

/** DW_SUCCESS if `value` is within the limits of *field; otherwise *why (or NULL) gives both. */
DW_API dw_code dw_field_check(const dw_field *field, double value, dw_message *why);

/** Gives each setting that a user has not named the default that suits the others: three dimensions
 * have their own field, gas and tolerance. Bit i of `given` stands for entry i of
 * DW_SETTING_FIELDS. dw_solver_new then finds any contradiction. */
#define dw_complete_settings(settings, given)                                                      \
    dw_complete_settings_sized(settings, sizeof(dw_settings), given)
DW_API void dw_complete_settings_sized(dw_settings *settings, size_t size, unsigned given);

/** The same, in its place, if any orbit that the settings will serve has e > 0. If they cannot
 * serve such an orbit, it returns DW_BAD_INPUT, and *why (or NULL) gives the setting at fault and
 * the cure. */
#define dw_complete_eccentric_settings(settings, given, why)                                       \
    dw_complete_eccentric_settings_sized(settings, sizeof(dw_settings), given, why)
DW_API dw_code dw_complete_eccentric_settings_sized(dw_settings *settings, size_t size,
                                                    unsigned given, dw_message *why);

/** DW_SUCCESS if a user who names just the parameters in `given` has described a disk for these
 * settings. Bit i of `given` stands for entry i of DW_DISK_FIELDS. Otherwise *wrong is the entry
 * that is missing or not allowed, and *why gives the cure; both may be NULL. A parameter that is
 * not named takes its fallback. */
#define dw_check_parameters(settings, given, wrong, why)                                           \
    dw_check_parameters_sized(settings, sizeof(dw_settings), given, wrong, why)
DW_API dw_code dw_check_parameters_sized(const dw_settings *settings, size_t size, unsigned given,
                                         size_t *wrong, dw_message *why);

#ifdef __cplusplus
}
#endif
#endif
