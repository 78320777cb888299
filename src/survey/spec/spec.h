/* A survey's spec: its settings, and its points, which are expanded on demand. No MPI here. */
#ifndef DW_SURVEY_SPEC_SPEC_H
#define DW_SURVEY_SPEC_SPEC_H

#include "io/disk_rows.h"
#include "solver/api/settings.h"
#include "survey/spec/points.h"

/* The limits of a spec, as docs/spec.md states them. Those of values are in the field tables. */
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

typedef struct {
    dw_settings settings;
    dw_points points;
    char *text;              /* as UTF-8 */
    dw_disk_rows disk_rows;  /* none unless the background is a table */
    dw_disk_table *smoothed; /* made from those rows; NULL if there are none */
} dw_spec;

void dw_spec_free(dw_spec *spec);

/* The kind of its most eccentric orbit, which the settings of the whole survey must suit. */
const dw_kind *dw_spec_kind(const dw_spec *spec);

/* dw_solver_new with the spec's settings and disk table. The spec must outlive the solver. */
dw_code dw_spec_solver(const dw_spec *spec, dw_solver **solver, dw_message *why);

#endif
