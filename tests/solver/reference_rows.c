#include "reference_rows.h"

#include <diskwake/fields.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LINE = 512 };

/* The tables write `alpha` for alpha_disk, so a word need only begin a name. */
static void set_setting(const dw_field *field, const char *word, reference_row *row) {
    row->has_ring |= strcmp(word, "bump") == 0;
    if (!field->names)
        dw_field_set(field, &row->settings, strtod(word, NULL));
    for (int i = 0; field->names && field->names[i]; i++)
        if (strncmp(field->names[i], word, strlen(word)) == 0)
            dw_field_set(field, &row->settings, i);
}

static void set_cell(const char *column, const char *cell, reference_row *row) {
    const struct {
        const char *name;
        double *value;
    } values[] = {{"m", &row->m},
                  {"n", &row->n},
                  {"power", &row->power},
                  {"radial", &row->radial},
                  {"a_rate", &row->a_rate},
                  {"e_rate", &row->e_rate},
                  {"e_rate_h0sq", &row->e_rate_h0sq},
                  {"i_rate_h0sq", &row->i_rate_h0sq},
                  {"torque", &row->torque},
                  {"torque_lindblad", &row->torque_lindblad},
                  {"m95", &row->m95},
                  {"m45_lindblad", &row->m45_lindblad},
                  {"torque_inner", &row->torque_inner},
                  {"torque_outer", &row->torque_outer},
                  {"uncertainty", &row->uncertainty}};
    const dw_field *setting = dw_field_named(DW_SETTING_FIELDS, column),
                   *parameter = dw_field_named(DW_DISK_FIELDS, column);
    if (setting)
        set_setting(setting, cell, row);
    if (parameter)
        dw_field_set(parameter, &row->disk, strtod(cell, NULL));
    for (size_t i = 0; i < COUNT(values); i++)
        if (strcmp(column, values[i].name) == 0)
            *values[i].value = strtod(cell, NULL);
}

/* Copies the cell at *text, and moves past it. */
static void take_cell(const char **text, char cell[LINE]) {
    const size_t length = strcspn(*text, ",\r\n");
    memcpy(cell, *text, length);
    cell[length] = 0;
    *text += length + ((*text)[length] != 0);
}

size_t read_reference(const char *name, dw_settings settings, reference_row *out, size_t capacity) {
    char path[LINE], header[LINE], line[LINE];
    (void)snprintf(path, sizeof path, "%s/%s", DATA_FOLDER, name);
    FILE *file = fopen(path, "r");
    assert_non_null(file);
    assert_non_null(fgets(header, sizeof header, file));
    size_t count = 0;
    for (; count < capacity && fgets(line, sizeof line, file); count++) {
        out[count] = (reference_row){.settings = settings};
        for (const char *columns = header, *cells = line; *columns;) {
            char column[LINE], cell[LINE];
            take_cell(&columns, column);
            take_cell(&cells, cell);
            set_cell(column, cell, &out[count]);
        }
    }
    assert_int_equal(fclose(file), 0);
    return count;
}

dw_disk_table *table_for(const reference_row *row, bool is_sound_speed) {
    static rows table;
    if (!row->has_ring)
        return NULL;
    table.is_sound_speed = is_sound_speed;
    fill_rows(&table, row->disk, true, 2, 400, 700);
    return table_of(&table);
}
