#include "cli/usage.h"

#include "io/columns.h"
#include "survey/spec/background.h"
#include "survey/spec/words.h"

#include <math.h>
#include <string.h>

enum { MEANING_COLUMN = 26, PAGE_WIDTH = 80 };

dw_message dw_flag_name(const char *name) {
    dw_message flag = {"--"};
    dw_list_add(&flag, "", name);
    for (char *c = flag.text; (c = strchr(c, '_'));)
        *c = '-';
    return flag;
}

/* Prints `text` wrapped in the column of meanings, on a line that has reached `column`. */
static void print_wrapped(FILE *out, int column, const char *text) {
    while (*text) {
        const int length = (int)strcspn(text, " ");
        if (column >= MEANING_COLUMN && column + 1 + length > PAGE_WIDTH) {
            (void)fputc('\n', out);
            column = 0;
        }
        const int gap = column < MEANING_COLUMN ? MEANING_COLUMN - column : 1;
        column += fprintf(out, "%*s%.*s", gap, "", length, text);
        text += length + (text[length] == ' ');
    }
    (void)fputc('\n', out);
}

static void print_option(FILE *out, const dw_option *option) {
    int column = option->letter ? fprintf(out, "  -%c, ", option->letter) : fprintf(out, "  ");
    column += fprintf(out, "%s", dw_flag_name(option->name).text);
    if (option->placeholder)
        column += fprintf(out, " %s", option->placeholder);
    if (column > MEANING_COLUMN - 2) {
        (void)fputc('\n', out);
        column = 0;
    }
    print_wrapped(out, column, option->meaning);
}

static dw_message default_of(const dw_field *field) {
    union {
        dw_disk disk;
        dw_settings settings;
    } record;
    dw_field_set(field, &record, field->fallback);
    return dw_value_text(field, &record);
}

static void print_field(FILE *out, const dw_field *field) {
    static const char *const placeholders[DW_FLAGS + 1] = {
        [DW_REAL] = "X", [DW_INTEGER] = "N", [DW_AUTO_INTEGER] = "N", [DW_CHOICE] = "NAME"};
    dw_message values = {""};
    if (field->type == DW_CHOICE)
        values = dw_list_choices(field, ", ");
    else if (field->type != DW_BOOLEAN)
        values = dw_format("%g to %g", field->min, field->max);
    if (*field->unit)
        dw_list_add(&values, " ", field->unit);
    if (!isnan(field->fallback))
        dw_list_add(&values, "; default ", default_of(field).text);
    char meaning[2 * sizeof values.text];
    (void)snprintf(meaning, sizeof meaning, field->type == DW_BOOLEAN ? "%s" : "%s (%s)",
                   field->meaning, values.text);
    print_option(out, &(dw_option){.name = field->name,
                                   .placeholder = placeholders[field->type],
                                   .meaning = meaning});
}

static bool is_hidden(const dw_usage *usage, const dw_field *field) {
    for (const dw_option *option = usage->options; option->name; option++)
        if (dw_is_name(option->name, field->name))
            return true;
    return false;
}

/* The fields of one section stand together, though a later release appends its own to the table. */
static void print_table(FILE *out, const dw_usage *usage, const char *title, dw_table table) {
    static const char *const sections[] = {"", "model", "solver", "output"};
    (void)fprintf(out, "\n%s:\n", title);
    const dw_field *field = NULL;
    for (size_t s = 0; s < sizeof sections / sizeof *sections; s++)
        for (size_t i = 0; (field = dw_fields(table, i)); i++)
            if (strcmp(field->section, sections[s]) == 0 && !is_hidden(usage, field))
                print_field(out, field);
}

void dw_print_help(const dw_usage *usage, FILE *out) {
    (void)fprintf(out, "Usage: diskwake %s %s\n\n%s\nOptions:\n", usage->command, usage->synopsis,
                  usage->about);
    for (const dw_option *option = usage->options; option->name; option++)
        print_option(out, option);
    print_option(out, &(dw_option){.name = "help", .letter = 'h', .meaning = "print this help"});
    if (usage->disk) {
        print_table(out, usage, "Parameters", DW_DISK_FIELDS);
        print_field(out, &dw_a_over_isco);
    }
    if (usage->settings)
        print_table(out, usage, "Settings", DW_SETTING_FIELDS);
    (void)fprintf(out, "\nExamples:\n%s", usage->examples);
}
