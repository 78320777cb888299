#include "survey/spec/spec.h"

#include <stdlib.h>

void dw_spec_free(dw_spec *spec) {
    if (!spec)
        return;
    free(spec->points.values);
    free(spec->text);
    dw_disk_rows_free(&spec->disk_rows);
    dw_disk_table_free(spec->smoothed);
    free(spec);
}

const dw_kind *dw_spec_kind(const dw_spec *spec) {
    const dw_axis *e = &spec->points.axes[DW_ECCENTRICITY];
    return dw_kind_of(&spec->settings, fmax(e->from, e->to));
}

dw_code dw_spec_solver(const dw_spec *spec, dw_solver **solver, dw_message *why) {
    *solver = NULL;
    if (spec->disk_rows.count && !spec->smoothed) { /* rank 0 has accepted the same rows */
        *why = (dw_message){"out of memory for the disk table"};
        return DW_NO_MEMORY;
    }
    const dw_code code = dw_solver_new(solver, &spec->settings, why);
    if (code == DW_SUCCESS)
        dw_solver_set_table(*solver, spec->smoothed);
    return code;
}
