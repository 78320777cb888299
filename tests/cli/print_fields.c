/* Prints the tables of parameters and settings as JSON, for the documents to be checked against. */
#include "io/columns.h"
#include "survey/spec/words.h"

#include <math.h>

static void print_field(const dw_field *field, void *record) {
    printf("{\"name\": \"%s\", \"section\": \"%s\", \"meaning\": \"%s\", \"values\": \"",
           field->name, field->section, field->meaning);
    if (field->type == DW_CHOICE)
        printf("%s", dw_list_choices(field, ", ").text);
    else if (field->type == DW_BOOLEAN)
        printf("true, false");
    else
        printf("%g to %g%s%s", field->min, field->max, *field->unit ? " " : "", field->unit);
    dw_field_set(field, record, field->fallback);
    printf("\", \"default\": \"%s\"}\n",
           isnan(field->fallback) ? "" : dw_value_text(field, record).text);
}

int main(void) {
    for (size_t i = 0; dw_fields(DW_DISK_FIELDS, i); i++) {
        putchar(i ? ',' : '[');
        print_field(dw_fields(DW_DISK_FIELDS, i), &(dw_disk){0});
    }
    for (size_t i = 0; dw_fields(DW_SETTING_FIELDS, i); i++) {
        putchar(',');
        print_field(dw_fields(DW_SETTING_FIELDS, i), &(dw_settings){0});
    }
    puts("]");
    return 0;
}
