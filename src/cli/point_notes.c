#include "cli/point_notes.h"

#include "survey/spec/words.h"

#include <stdio.h>

static void print_cure(const char *command, const dw_field *field, unsigned index) {
    (void)fprintf(stderr, "diskwake %s: warning: %s: %s\n", command, field->names[index],
                  field->cures[index]);
}

void dw_print_notes(const char *command, const dw_disk *disk, const dw_result *result) {
    const dw_field *field = NULL;
    dw_message why;
    for (size_t i = 0; (field = dw_fields(DW_DISK_FIELDS, i)); i++)
        if (dw_is_doubtful(field, dw_field_get(field, disk), &why))
            (void)fprintf(stderr, "diskwake %s: warning: %s\n", command, why.text);
    if (result->status != DW_OK)
        print_cure(command, dw_field_named(DW_RESULT_FIELDS, "status"), (unsigned)result->status);
    field = dw_field_named(DW_RESULT_FIELDS, "flags");
    for (unsigned i = 0; field->names[i]; i++)
        if ((unsigned)result->flags >> i & 1U)
            print_cure(command, field, i);
}
