/* The limits of a spec, as docs/spec.md states them. Those of values are in the field tables. */
#ifndef DW_SURVEY_SPEC_SPEC_LIMITS_H
#define DW_SURVEY_SPEC_SPEC_LIMITS_H

enum {
    DW_MIB = 1 << 20,
    DW_MOST_POINTS = 100000000,
    DW_MOST_SPEC_BYTES = 16 * DW_MIB,
    DW_MOST_EXPANDED_BYTES = 16 * DW_MIB,
    DW_MOST_NESTING = 16,
    DW_MOST_DIRECTIVES = 16,
    DW_MOST_CSV_BYTES = 1024 * DW_MIB,
    DW_MOST_CSV_ROWS = 10000000
};

#endif
