#include "survey/spec/background.h"

#include "survey/spec/words.h"

#include <math.h>

const dw_field dw_a_over_isco = {
    .name = "a_over_isco",
    .section = "",
    .type = DW_REAL,
    .offset = offsetof(dw_disk, a),
    .unit = "",
    .meaning = "the radius as a multiple of the Kerr ISCO's, in place of a",
    .fallback = NAN,
    .min = 0.1,
    .max = 1e10,
};

bool dw_check_a_over_isco(double ratio, double chi, dw_message *why) {
    dw_message fault;
    const dw_field *a = dw_field_named(DW_DISK_FIELDS, "a");
    return dw_field_check(a, ratio * dw_isco(chi), &fault) == DW_SUCCESS ||
           dw_explain(why, "with a_over_isco = %g and chi = %g, %.160s", ratio, chi, fault.text);
}

bool dw_model_takes(const dw_settings *settings, size_t index, dw_message *why) {
    size_t wrong = 0;
    return dw_check_parameters(settings, 1U << index, &wrong, why) == DW_SUCCESS || wrong != index;
}

double dw_parameter_default(const dw_settings *settings, size_t index) {
    return dw_model_takes(settings, index, NULL) ? dw_fields(DW_DISK_FIELDS, index)->fallback : NAN;
}

static void list_parameter(size_t index, dw_spelling *spell, const char *separator,
                           dw_message *list) {
    const char *name = dw_fields(DW_DISK_FIELDS, index)->name;
    dw_list_add(list, separator, spell ? spell(name).text : name);
}

/* Lists a missing parameter, and each one that could take its place in the `complete` set. */
static void list_missing(const dw_settings *settings, unsigned complete, size_t index,
                         dw_spelling *spell, dw_message *list) {
    list_parameter(index, spell, ", ", list);
    for (size_t i = 0; dw_fields(DW_DISK_FIELDS, i); i++) {
        const unsigned swapped = (complete & ~(1U << index)) | 1U << i;
        if (i != index && dw_check_parameters(settings, swapped, NULL, NULL) == DW_SUCCESS)
            list_parameter(i, spell, " or ", list);
    }
}

dw_parameter_faults dw_judge_parameters(const dw_settings *settings, unsigned given,
                                        dw_spelling *spell) {
    dw_parameter_faults faults = {0};
    unsigned complete = given;
    dw_message why;
    while (dw_check_parameters(settings, complete, &faults.wrong, &why) != DW_SUCCESS) {
        if (complete >> faults.wrong & 1U) {
            faults.why = why;
            return faults;
        }
        complete |= 1U << faults.wrong;
    }
    for (size_t i = 0; dw_fields(DW_DISK_FIELDS, i); i++)
        if ((complete & ~given) >> i & 1U)
            list_missing(settings, complete, i, spell, &faults.missing);
    return faults;
}

bool dw_choose_background(dw_settings *settings, bool named, bool has_table, const char *example,
                          dw_message *why) {
    if (has_table && !named)
        settings->background = DW_TABLE;
    if (has_table == (settings->background == DW_TABLE))
        return true;
    if (!has_table)
        return dw_explain(why, "background table needs a file: add '%s'", example);
    return dw_explain(why,
                      "background %s reads no table: remove the table, or choose background table",
                      dw_field_named(DW_SETTING_FIELDS, "background")->names[settings->background]);
}
