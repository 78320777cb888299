#include "io/columns.h"

#include "io/memory.h"
#include "solver/api/first_release.h"
#include "text/message.h"

#include <assert.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* These leave room for more statuses and flags, so that a row keeps its layout when some are added.
 */
enum { STATUS_WIDTH = 24, FLAGS_WIDTH = 128 };

/* A text column is wider than the above if its names need that. It always ends with a zero byte, so
 * a longer text that was cut to fit is never mistaken for a valid one. */
static size_t width_of(const dw_field *field) {
    if (!field->names)
        return field->type == DW_REAL ? sizeof(double) : sizeof(int);
    size_t width = field->type == DW_FLAGS ? FLAGS_WIDTH : STATUS_WIDTH;
    size_t needed = 0;
    for (const char *const *name = field->names; *name; name++) {
        needed = (field->type == DW_FLAGS ? needed : 0) + strlen(*name) + 1;
        width = needed > width ? needed : width;
    }
    assert(width <= sizeof(dw_message));
    return width;
}

static void add_column(dw_row_layout *layout, const dw_field *field, size_t holder) {
    assert(layout->column_count < DW_MAX_COLUMNS);
    layout->columns[layout->column_count++] =
        (dw_column){field, holder, layout->stored_size, width_of(field)};
    layout->stored_size += width_of(field);
}

static void add_columns(dw_row_layout *results, dw_row_layout *modes) {
    const dw_field *field = NULL;
    for (size_t i = 0; (field = dw_fields(DW_ROW_FIELDS, i)); i++) {
        const bool is_parameter = field == dw_field_named(DW_DISK_FIELDS, field->name);
        add_column(results, field,
                   is_parameter ? offsetof(dw_result_row, disk) : offsetof(dw_result_row, result));
    }
    for (size_t i = 0; (field = dw_fields(DW_MODE_FIELDS, i)); i++)
        add_column(modes, field, offsetof(dw_mode_row, mode));
}

const dw_row_layout *dw_row_layout_of(dw_row_kind kind) {
    static dw_row_layout layouts[DW_ROW_KINDS] = {
        {.name = "results",
         .row_size = sizeof(dw_result_row),
         .stored_size = sizeof(uint64_t),
         .required_columns = DW_FIRST_PARAMETERS + DW_FIRST_RESULTS},
        {.name = "modes",
         .row_size = sizeof(dw_mode_row),
         .stored_size = sizeof(uint64_t),
         .required_columns = DW_FIRST_MODE_COLUMNS},
    };
    if (layouts[DW_RESULT_ROWS].column_count == 0)
        add_columns(&layouts[DW_RESULT_ROWS], &layouts[DW_MODE_ROWS]);
    return &layouts[kind];
}

void dw_row_init(dw_row_kind kind, void *row) {
    const dw_row_layout *layout = dw_row_layout_of(kind);
    memset(row, 0, layout->row_size);
    for (size_t c = 0; c < layout->column_count; c++) {
        const dw_column *column = &layout->columns[c];
        if (column->field->type == DW_REAL)
            dw_field_set(column->field, (char *)row + column->holder, column->field->fallback);
    }
}

/* The name of a choice, or the names of flags with commas between them. */
static dw_message text_of_names(const dw_field *field, int value) {
    dw_message cell = {""};
    size_t length = 0;
    for (int i = 0; field->names[i]; i++) {
        if (!(field->type == DW_FLAGS ? (unsigned)value >> i & 1U : value == i))
            continue;
        const size_t more = strlen(field->names[i]);
        assert(length + 1 + more < sizeof cell.text);
        if (length)
            cell.text[length++] = ',';
        memcpy(cell.text + length, field->names[i], more);
        length += more;
    }
    return cell;
}

/* The reverse. False if the text is not one that text_of_names gives. */
static bool parse_names(const dw_column *column, const char *stored, char *holder) {
    const dw_field *field = column->field;
    if (!memchr(stored, '\0', column->width))
        return false;
    int value = 0;
    const char *word = stored;
    for (int i = 0; field->names[i] && *word; i++) {
        const size_t length = strlen(field->names[i]);
        if (strcspn(word, ",") != length || memcmp(word, field->names[i], length) != 0)
            continue;
        value = field->type == DW_FLAGS ? value + (1 << i) : i;
        word += word[length] ? length + 1 : length;
    }
    dw_field_set(field, holder, value);
    return strcmp(text_of_names(field, value).text, stored) == 0;
}

void dw_rows_pack(dw_row_kind kind, const void *rows, size_t count, void *stored) {
    const dw_row_layout *layout = dw_row_layout_of(kind);
    for (size_t i = 0; i < count; i++) {
        const char *row = (const char *)rows + i * layout->row_size;
        char *to = (char *)stored + i * layout->stored_size;
        memcpy(to, row, sizeof(uint64_t));
        for (size_t c = 0; c < layout->column_count; c++) {
            const dw_column *column = &layout->columns[c];
            const char *holder = row + column->holder;
            if (column->field->names)
                memcpy(to + column->offset, dw_value_text(column->field, holder).text,
                       column->width);
            else
                memcpy(to + column->offset, holder + column->field->offset, column->width);
        }
    }
}

bool dw_rows_unpack(dw_row_kind kind, const void *stored, size_t count, void *rows) {
    const dw_row_layout *layout = dw_row_layout_of(kind);
    memset(rows, 0, count * layout->row_size);
    for (size_t i = 0; i < count; i++) {
        const char *from = (const char *)stored + i * layout->stored_size;
        char *row = (char *)rows + i * layout->row_size;
        memcpy(row, from, sizeof(uint64_t));
        for (size_t c = 0; c < layout->column_count; c++) {
            const dw_column *column = &layout->columns[c];
            char *holder = row + column->holder;
            if (!column->field->names)
                memcpy(holder + column->field->offset, from + column->offset, column->width);
            else if (!parse_names(column, from + column->offset, holder))
                return false;
        }
    }
    return true;
}

dw_message dw_value_text(const dw_field *field, const void *record) {
    const double value = dw_field_get(field, record);
    if (field->names)
        return text_of_names(field, (int)value);
    if (field->type == DW_BOOLEAN)
        return value != 0 ? (dw_message){"true"} : (dw_message){"false"};
    if (field->type == DW_AUTO_INTEGER && value == 0)
        return (dw_message){"auto"};
    return dw_real_text(value);
}

/* The program never leaves the C locale, so the decimal mark is a point. */
dw_message dw_real_text(double value) {
    dw_message cell = {"nan"};
    for (int digits = 15; digits <= 17 && !isnan(value); digits++) {
        (void)snprintf(cell.text, sizeof cell.text, "%.*g", digits, value);
        if (digits < 17 && strtod(cell.text, NULL) == value)
            break;
    }
    return cell;
}

void dw_rows_print_header(dw_row_kind kind, FILE *out) {
    const dw_row_layout *layout = dw_row_layout_of(kind);
    (void)fputs("index", out);
    for (size_t c = 0; c < layout->column_count; c++)
        (void)fprintf(out, ",%s", layout->columns[c].field->name);
    (void)fputc('\n', out);
}

void dw_rows_print(dw_row_kind kind, const void *rows, size_t count, FILE *out) {
    const dw_row_layout *layout = dw_row_layout_of(kind);
    for (size_t i = 0; i < count; i++) {
        const char *row = (const char *)rows + i * layout->row_size;
        (void)fprintf(out, "%" PRIu64, *(const uint64_t *)row);
        for (size_t c = 0; c < layout->column_count; c++) {
            const dw_column *column = &layout->columns[c];
            const dw_message cell = dw_value_text(column->field, row + column->holder);
            (void)fprintf(out, strchr(cell.text, ',') ? ",\"%s\"" : ",%s", cell.text);
        }
        (void)fputc('\n', out);
    }
}

void *dw_row_buffer_extend(dw_row_buffer *buffer, dw_row_kind kind, size_t count) {
    const size_t size = dw_row_layout_of(kind)->row_size;
    const size_t before = buffer->counts[kind];
    buffer->counts[kind] += count;
    buffer->rows[kind] =
        dw_must_grow(buffer->rows[kind], &buffer->capacities[kind], before + count, size);
    return memset((char *)buffer->rows[kind] + before * size, 0, count * size);
}

bool dw_row_buffer_collect(void *context, dw_row_kind kind, const void *rows, size_t count) {
    memcpy(dw_row_buffer_extend(context, kind, count), rows,
           count * dw_row_layout_of(kind)->row_size);
    return true;
}

size_t dw_row_buffer_bytes(const dw_row_buffer *buffer) {
    return buffer->counts[DW_RESULT_ROWS] * sizeof(dw_result_row) +
           buffer->counts[DW_MODE_ROWS] * sizeof(dw_mode_row);
}

void dw_row_buffer_clear(dw_row_buffer *buffer) {
    memset(buffer->counts, 0, sizeof buffer->counts);
}

void dw_row_buffer_free(dw_row_buffer *buffer) {
    for (int kind = 0; kind < DW_ROW_KINDS; kind++)
        free(buffer->rows[kind]);
    *buffer = (dw_row_buffer){0};
}
