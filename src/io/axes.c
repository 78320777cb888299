#include "io/axes.h"

#include "solver/api/first_release.h"

#include <diskwake/fields.h>

#include <math.h>

static bool is_number(double value) {
    return !isnan(value) && value != DW_MATCHED_SOFTENING;
}

bool dw_counts_as_input(size_t parameter, double value) {
    return is_number(value) && (parameter < DW_FIRST_PARAMETERS ||
                                value != dw_fields(DW_DISK_FIELDS, parameter)->fallback);
}

dw_axes dw_axes_of_one(const dw_disk *given) {
    dw_axes axes = {.cases = 1};
    const dw_field *field = NULL;
    for (size_t i = 0; (field = dw_fields(DW_DISK_FIELDS, i)); i++)
        if (dw_counts_as_input(i, dw_field_get(field, given)))
            axes.inputs[i] = (dw_input){field->name, 1};
    return axes;
}

dw_disk dw_with_local_values(const dw_solver *solver, const dw_disk *given) {
    dw_disk disk = *given;
    dw_complete_disk(solver, &disk, NULL);
    const dw_field *field = NULL;
    for (size_t i = 0; (field = dw_fields(DW_DISK_FIELDS, i)); i++)
        if (is_number(dw_field_get(field, given)))
            dw_field_set(field, &disk, dw_field_get(field, given));
    return disk;
}
