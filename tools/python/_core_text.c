/* The reader of text tables, src/text, for Python. diskwake/tables/text is its only user.
 *
 * The reader calls back into Python for names, for ECSV units and with its messages. Once a
 * callback has raised an exception, the others do nothing, and the function returns NULL. */
#define PY_SSIZE_T_CLEAN
#include <Python.h>

#include "text/parts.h"

#include <math.h>

/* A label or message that was cut to fit may end within a character. */
static PyObject *string_of(const char *text, size_t length) {
    return PyUnicode_DecodeUTF8(text, (Py_ssize_t)length, "ignore");
}

static PyObject *whole_string(const char *text) {
    return string_of(text, strlen(text));
}

static dw_csv_cell cell_of(const char *text) {
    return (dw_csv_cell){text, strlen(text), false};
}

/* In Python, the separator "" stands for blanks. */
static char separator_of(const char *text) {
    return (char)(*text ? *text : DW_CSV_BLANKS);
}

static PyObject *separator_string(char separator) {
    return string_of(&separator, separator != DW_CSV_BLANKS);
}

/* Each takes over `item`, which may be NULL after an error. On failure it drops the container. */
static void append(PyObject **list, PyObject *item) {
    if (*list && (!item || PyList_Append(*list, item) < 0))
        Py_CLEAR(*list);
    Py_XDECREF(item);
}

static void add_row(PyObject **rows, size_t line, PyObject *item) {
    PyObject *key = PyLong_FromSize_t(line);
    if (!key || !item || PyDict_SetItem(*rows, key, item) < 0)
        Py_CLEAR(*rows);
    Py_XDECREF(key);
    Py_XDECREF(item);
}

/* `count` cells of a row from number `first` on, with "" for those that it lacks. */
static PyObject *list_cells(const dw_csv_row *row, size_t first, size_t count) {
    PyObject *list = PyList_New(0);
    for (size_t i = first; list && i < first + count; i++) {
        const dw_csv_cell cell = i < dw_kept_cells(row) ? row->cells[i] : cell_of("");
        append(&list, string_of(cell.text, cell.length));
    }
    return list;
}

static PyObject *list_all_cells(const dw_csv_row *row) {
    return list_cells(row, 0, row->count);
}

typedef struct {
    PyObject *find, *ecsv_units;
} schema_callbacks;

static int find_column(void *context, const char *name, const char *unit) {
    (void)unit;
    const schema_callbacks *callbacks = context;
    PyObject *answer =
        PyErr_Occurred() ? NULL : PyObject_CallFunction(callbacks->find, "N", whole_string(name));
    const long key = answer ? PyLong_AsLong(answer) : DW_UNKNOWN_COLUMN;
    Py_XDECREF(answer);
    return (int)key;
}

static bool take_ecsv_units(dw_text_table *table) {
    const schema_callbacks *callbacks = table->schema->context;
    const size_t line = table->layout.header.line;
    PyObject *units = PyErr_Occurred()
                          ? NULL
                          : PyObject_CallFunction(callbacks->ecsv_units, "nn", (Py_ssize_t)line,
                                                  (Py_ssize_t)table->labels.filled);
    bool ok = units != NULL;
    for (size_t i = 0; ok && i < table->column_count; i++) {
        dw_text_column *column = &table->columns[i];
        PyObject *item = PyList_GetItem(units, (Py_ssize_t)column->label);
        const char *unit = item ? PyUnicode_AsUTF8(item) : NULL;
        ok = unit && dw_state_unit(table, column, dw_bare_unit(unit).text, line);
    }
    Py_XDECREF(units);
    return ok;
}

/* The callback `report` must raise an exception for the kind "error". */
static void call_report(void *report, const char *kind, size_t line, const char *text) {
    if (!PyErr_Occurred())
        Py_XDECREF(
            PyObject_CallFunction(report, "snN", kind, (Py_ssize_t)line, whole_string(text)));
}

static PyObject *read_rows(dw_text_table *table) {
    PyObject *rows = PyDict_New();
    while (rows && dw_text_table_next(table) == DW_TEXT_ROW && !PyErr_Occurred())
        add_row(&rows, table->line,
                list_cells(&table->row, table->layout.has_index, table->labels.filled));
    if (PyErr_Occurred())
        Py_CLEAR(rows);
    return rows;
}

static PyObject *list_columns(const dw_text_table *table) {
    PyObject *list = PyList_New(0);
    for (size_t i = 0; list && i < table->column_count; i++) {
        const dw_text_column *column = &table->columns[i];
        append(&list,
               Py_BuildValue("inNn", column->key, (Py_ssize_t)column->label,
                             whole_string(column->unit.text), (Py_ssize_t)column->unit_line));
    }
    return list;
}

static PyObject *text_table(PyObject *Py_UNUSED(module), PyObject *args) {
    schema_callbacks callbacks;
    dw_text_schema schema = {find_column, &callbacks, .take_ecsv_units = take_ecsv_units};
    dw_text_file file = {.receive = call_report};
    if (!PyArg_ParseTuple(args, "ssOOO", &file.text, &schema.example, &callbacks.find,
                          &callbacks.ecsv_units, &file.context))
        return NULL;
    dw_text_table *table = PyMem_Malloc(sizeof *table);
    if (!table)
        return PyErr_NoMemory();
    PyObject *rows = dw_text_table_open(table, &file, &schema) ? read_rows(table) : NULL;
    PyObject *answer = NULL;
    if (rows)
        answer =
            Py_BuildValue("NNnNN", rows, separator_string(table->layout.separator),
                          (Py_ssize_t)table->layout.header.line,
                          list_cells(&table->labels, 0, table->labels.filled), list_columns(table));
    PyMem_Free(table);
    return answer;
}

static PyObject *text_rows(PyObject *Py_UNUSED(module), PyObject *args) {
    dw_text_file file = {.receive = call_report};
    if (!PyArg_ParseTuple(args, "sO", &file.text, &file.context))
        return NULL;
    char separator = '\0';
    dw_csv_cursor first = {file.text, 1};
    for (; *first.text; dw_csv_skip_line(&first))
        if (dw_classify_line(first.text) == DW_LINE_PLAIN &&
            (separator = dw_separator_of_values(first, true)))
            break;
    if (!separator)
        Py_RETURN_NONE;

    PyObject *rows = PyDict_New();
    for (dw_csv_cursor line = {file.text, 1}; rows && *line.text; dw_csv_skip_line(&line)) {
        if (dw_classify_line(line.text) != DW_LINE_PLAIN)
            continue;
        dw_csv_cursor at = line;
        dw_csv_row row;
        dw_csv_read_row(&at, (dw_csv_format){separator, 0, false}, &row);
        const bool ok = line.line < first.line || dw_check_cell_count(&file, line.line, &row);
        add_row(&rows, line.line, ok ? list_all_cells(&row) : NULL);
    }
    return rows ? Py_BuildValue("NNn", rows, separator_string(separator), (Py_ssize_t)first.line)
                : NULL;
}

static PyObject *text_cells(PyObject *Py_UNUSED(module), PyObject *args) {
    dw_csv_cursor line = {.line = 1};
    const char *separator = NULL;
    if (!PyArg_ParseTuple(args, "ss", &line.text, &separator))
        return NULL;
    dw_csv_row row;
    dw_csv_read_row(&line, (dw_csv_format){separator_of(separator), 0, true}, &row);
    if (row.filled > DW_CSV_MOST_CELLS)
        return PyErr_Format(PyExc_ValueError, "a line may have %d cells", DW_CSV_MOST_CELLS);
    return list_all_cells(&row);
}

static PyObject *text_label(PyObject *Py_UNUSED(module), PyObject *args) {
    const char *label = NULL;
    schema_callbacks callbacks = {0};
    if (!PyArg_ParseTuple(args, "sO", &label, &callbacks.find))
        return NULL;
    const dw_text_schema schema = {.find = find_column, .context = &callbacks};
    dw_message unit;
    const int key = dw_label_key(cell_of(label), &schema, &unit);
    return PyErr_Occurred() ? NULL : Py_BuildValue("iN", key, whole_string(unit.text));
}

static PyObject *text_units(PyObject *Py_UNUSED(module), PyObject *args) {
    dw_csv_cursor line = {.line = 1};
    const char *separator = NULL;
    Py_ssize_t width = 0;
    if (!PyArg_ParseTuple(args, "ssn", &line.text, &separator, &width))
        return NULL;
    dw_message units[DW_CSV_MOST_CELLS];
    const bool found = dw_read_units_by_place(line, separator_of(separator), (size_t)width, units);
    PyObject *list = PyList_New(0);
    for (Py_ssize_t i = 0; found && list && i < width; i++)
        append(&list, whole_string(units[i].text));
    return list;
}

static PyObject *check_decimal_mark(PyObject *Py_UNUSED(module), PyObject *args) {
    PyObject *cells = NULL;
    const char *separator = NULL;
    dw_text_file file = {.receive = call_report};
    if (!PyArg_ParseTuple(args, "O!sO", &PyList_Type, &cells, &separator, &file.context))
        return NULL;
    dw_decimal_mark decimal = {.file = &file, .separator = separator_of(separator)};
    for (Py_ssize_t i = 0; i < PyList_Size(cells); i++) {
        Py_ssize_t line = 0;
        const char *text = NULL;
        dw_message number;
        if (!PyArg_ParseTuple(PyList_GetItem(cells, i), "ns", &line, &text) ||
            !dw_note_decimal_mark(&decimal, cell_of(text), (size_t)line, INFINITY, &number))
            return NULL;
    }
    if (!dw_check_decimal_mark(&decimal))
        return NULL;
    Py_RETURN_NONE;
}

static PyObject *cell_number(PyObject *Py_UNUSED(module), PyObject *args) {
    const char *text = NULL;
    double value = 0;
    if (!PyArg_ParseTuple(args, "s", &text))
        return NULL;
    return PyFloat_FromDouble(dw_cell_number(cell_of(text), &value) ? value : NAN);
}

static PyObject *is_value(PyObject *Py_UNUSED(module), PyObject *args) {
    const char *text = NULL;
    return PyArg_ParseTuple(args, "s", &text) ? PyBool_FromLong(dw_is_value(cell_of(text))) : NULL;
}

static PyObject *bare_unit(PyObject *Py_UNUSED(module), PyObject *args) {
    const char *text = NULL;
    return PyArg_ParseTuple(args, "s", &text) ? whole_string(dw_bare_unit(text).text) : NULL;
}

static PyObject *looks_like_unit(PyObject *Py_UNUSED(module), PyObject *args) {
    const char *text = NULL;
    return PyArg_ParseTuple(args, "s", &text) ? PyBool_FromLong(dw_looks_like_unit(text)) : NULL;
}

/* _core.c calls this. _core.pyi says what the functions take and return. */
int dw_add_text_functions(PyObject *module) {
#define FUNCTION(name)                                                                             \
    { #name, name, METH_VARARGS, NULL }
    static PyMethodDef functions[] = {
        FUNCTION(text_table),      FUNCTION(text_rows),   FUNCTION(text_cells),
        FUNCTION(text_label),      FUNCTION(text_units),  FUNCTION(check_decimal_mark),
        FUNCTION(cell_number),     FUNCTION(is_value),    FUNCTION(bare_unit),
        FUNCTION(looks_like_unit), {NULL, NULL, 0, NULL},
    };
    return PyModule_AddFunctions(module, functions);
}
