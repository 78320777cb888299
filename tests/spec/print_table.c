/* print_table NAMES FILE...: reads each file as a text table whose known columns are NAMES, which
 * commas separate. Prints a line "file", then "column KEY UNIT" and "row LINE VALUE..." lines and
 * the reader's messages. */
#include "io/text_file.h"
#include "survey/spec/ecsv.h"
#include "survey/spec/words.h"
#include "text/text_table.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_BYTES = 1 << 24 };

static int find_column(void *known_names, const char *name, const char *unit) {
    (void)unit;
    const char *known = known_names;
    for (int key = 0; *known; key++) {
        const dw_csv_cell word = {known, strcspn(known, ","), false};
        if (dw_is_name(name, dw_cell_string(word).text))
            return key;
        known += word.length + (known[word.length] == ',');
    }
    return DW_UNKNOWN_COLUMN;
}

static bool print_row(dw_text_table *table) {
    double values[DW_CSV_MOST_CELLS] = {0};
    for (size_t i = 0; i < table->column_count; i++) {
        dw_message number;
        if (!dw_text_table_number(table, &table->columns[i], INFINITY, &number))
            return false;
        if (!dw_parse_number(number.text, &values[i]))
            return dw_refuse(table->file, table->line, "'%s' is not a finite number", number.text);
    }
    printf("row %zu", table->line);
    for (size_t i = 0; i < table->column_count; i++)
        printf(" %.17g", values[i]);
    putchar('\n');
    return true;
}

static void print_table(dw_text_file *file, const dw_text_schema *schema) {
    dw_text_table table;
    if (!dw_text_file_decode(file) || !dw_text_table_open(&table, file, schema))
        return;
    for (size_t i = 0; i < table.column_count; i++)
        printf("column %d %s\n", table.columns[i].key, table.columns[i].unit.text);
    while (dw_text_table_next(&table) == DW_TEXT_ROW)
        if (!print_row(&table))
            return;
}

int main(int argc, char **argv) {
    const dw_text_schema schema = {find_column, argv[argc > 1], argv[argc > 1], dw_take_ecsv_units};
    for (int i = 2; i < argc; i++) {
        dw_text_file file = {.path = argv[i], .messages = stdout};
        const int error = dw_text_file_load(&file, MOST_BYTES);
        file.path = "table";
        puts("file");
        if (!error)
            print_table(&file, &schema);
        free(file.text);
        if (error)
            return 1;
    }
    return 0;
}
