/* The interpolator, src/interpolation, for Python. diskwake/interpolation/spline.py is its only
 * user, and gives each array the size that it needs. */
#define PY_SSIZE_T_CLEAN
#include <Python.h>

#include "interpolation/spline.h"

#define CAPSULE "diskwake._core.spline"

enum { FEW_COLUMNS = 32 };

static dw_interpolator *spline_of(PyObject *capsule) {
    return PyCapsule_GetPointer(capsule, CAPSULE);
}

static void free_spline(PyObject *capsule) {
    dw_interpolator_free(spline_of(capsule));
}

static PyObject *raise_fault(dw_code code, const dw_message *why) {
    PyErr_SetString(code == DW_NO_MEMORY ? PyExc_MemoryError : PyExc_ValueError, why->text);
    return NULL;
}

/* The arrays of one call: at most one for each axis, and two more. */
typedef struct {
    Py_buffer buffers[DW_MOST_AXES + 2];
    size_t count;
} arrays;

/* Returns the numbers of an array, and sets *length (or NULL) to their count. Gives NULL for None,
 * and once something has been raised. */
static void *hold(arrays *held, PyObject *array, size_t *length) {
    Py_buffer *buffer = &held->buffers[held->count];
    if (PyErr_Occurred() || array == Py_None || PyObject_GetBuffer(array, buffer, PyBUF_SIMPLE) < 0)
        return NULL;
    held->count++;
    if (length)
        *length = (size_t)buffer->len / sizeof(double);
    return buffer->buf;
}

static void release(arrays *held) {
    while (held->count)
        PyBuffer_Release(&held->buffers[--held->count]);
}

static PyObject *new_spline(PyObject *Py_UNUSED(module), PyObject *args) {
    PyObject *axes = NULL, *array = NULL;
    int is_local = 0;
    if (!PyArg_ParseTuple(args, "O!p", &PyList_Type, &axes, &is_local))
        return NULL;
    const size_t count = (size_t)PyList_Size(axes);
    const char *names[DW_MOST_AXES] = {0};
    const double *nodes[DW_MOST_AXES] = {0};
    size_t counts[DW_MOST_AXES] = {0};
    arrays held = {0};
    for (size_t i = 0; i < count && i < DW_MOST_AXES && !PyErr_Occurred(); i++)
        if (PyArg_ParseTuple(PyList_GetItem(axes, (Py_ssize_t)i), "sO", &names[i], &array))
            nodes[i] = hold(&held, array, &counts[i]);
    dw_interpolator *spline = NULL;
    dw_message why = {""};
    if (!PyErr_Occurred()) {
        const dw_code code = dw_interpolator_new(&spline, count, names, counts, nodes, &why);
        if (code != DW_SUCCESS)
            raise_fault(code, &why);
    }
    release(&held);
    if (spline && is_local)
        dw_interpolator_make_local(spline);
    PyObject *capsule = spline ? PyCapsule_New(spline, CAPSULE, free_spline) : NULL;
    if (!capsule)
        dw_interpolator_free(spline);
    return capsule;
}

static PyObject *add_column(PyObject *Py_UNUSED(module), PyObject *args) {
    PyObject *capsule = NULL, *values = NULL, *errors = NULL;
    const char *name = NULL;
    if (!PyArg_ParseTuple(args, "OsOO", &capsule, &name, &values, &errors))
        return NULL;
    dw_interpolator *spline = spline_of(capsule);
    arrays held = {0};
    const double *own = hold(&held, values, NULL), *shares = hold(&held, errors, NULL);
    if (!PyErr_Occurred()) {
        dw_message why = {""};
        PyThreadState *thread = PyEval_SaveThread();
        const dw_code code = dw_interpolator_add(spline, name, own, shares, &why);
        PyEval_RestoreThread(thread);
        if (code != DW_SUCCESS)
            raise_fault(code, &why);
    }
    release(&held);
    return PyErr_Occurred() ? NULL : Py_NewRef(Py_None);
}

static PyObject *list_of(const double *numbers, size_t count) {
    PyObject *list = PyList_New((Py_ssize_t)count);
    for (size_t i = 0; list && i < count; i++) {
        PyObject *number = PyFloat_FromDouble(numbers[i]);
        if (!number || PyList_SetItem(list, (Py_ssize_t)i, number) < 0)
            Py_CLEAR(list);
    }
    return list;
}

/* Returns the lowest value that an axis covers, and the middle of each interval. */
static PyObject *spline_axis(PyObject *Py_UNUSED(module), PyObject *args) {
    PyObject *capsule = NULL;
    Py_ssize_t number = 0;
    if (!PyArg_ParseTuple(args, "On", &capsule, &number) || !spline_of(capsule))
        return NULL;
    const dw_spline_axis *axis = &spline_of(capsule)->axes[number];
    double *middles = PyMem_Calloc(axis->count, sizeof *middles);
    if (!middles)
        return PyErr_NoMemory();
    for (size_t node = 0; node + 1 < axis->count; node++)
        middles[node] = dw_axis_middle(axis, node);
    PyObject *answer = Py_BuildValue("dN", axis->nodes[0], list_of(middles, axis->count - 1));
    PyMem_Free(middles);
    return answer;
}

/* Takes a number for each axis. Returns the columns, or None if one of them is NaN. */
static PyObject *spline_at(PyObject *Py_UNUSED(module), PyObject *const *args, Py_ssize_t count) {
    const dw_interpolator *spline = spline_of(count ? args[0] : NULL);
    if (!spline)
        return NULL;
    if ((size_t)count != spline->axis_count + 1)
        return PyErr_Format(PyExc_TypeError, "give %zu numbers", spline->axis_count);
    double point[DW_MOST_AXES], few[FEW_COLUMNS];
    for (size_t i = 0; i < spline->axis_count; i++)
        if ((point[i] = PyFloat_AsDouble(args[i + 1])) == -1 && PyErr_Occurred())
            return NULL;
    const size_t columns = spline->column_count;
    double *values = columns <= FEW_COLUMNS ? few : PyMem_Calloc(columns, sizeof *values);
    if (!values)
        return PyErr_NoMemory();
    const size_t lacking = dw_interpolator_at(spline, point, values, NULL);
    PyObject *answer = lacking ? Py_NewRef(Py_None) : list_of(values, columns);
    if (values != few)
        PyMem_Free(values);
    return answer;
}

/* A call for many points, which fills one or two arrays. */
typedef struct {
    const dw_interpolator *spline;
    size_t count;
    const double *points[DW_MOST_AXES];
    void *first, *second;
} batch;

/* Does the work without the GIL, and returns the number that it gives. */
static PyObject *for_points(size_t (*work)(const batch *), PyObject *args) {
    PyObject *capsule = NULL, *points = NULL, *first = NULL, *second = NULL;
    if (!PyArg_ParseTuple(args, "OO!OO", &capsule, &PyList_Type, &points, &first, &second))
        return NULL;
    batch call = {.spline = spline_of(capsule)};
    arrays held = {0};
    for (size_t i = 0; call.spline && i < call.spline->axis_count; i++)
        call.points[i] = hold(&held, PyList_GetItem(points, (Py_ssize_t)i), &call.count);
    call.first = hold(&held, first, NULL);
    call.second = hold(&held, second, NULL);
    PyObject *answer = NULL;
    if (call.spline && !PyErr_Occurred()) {
        PyThreadState *thread = PyEval_SaveThread();
        const size_t number = work(&call);
        PyEval_RestoreThread(thread);
        answer = PyLong_FromSize_t(number);
    }
    release(&held);
    return answer;
}

/* Defines the Python function `name`. The block that follows is its work on the batch `call`. */
#define BATCH_FUNCTION(name)                                                                       \
    static size_t name##_work(const batch *call);                                                  \
    static PyObject *name(PyObject *Py_UNUSED(module), PyObject *args) {                           \
        return for_points(name##_work, args);                                                      \
    }                                                                                              \
    static size_t name##_work(const batch *call)

static const double *point_of(const batch *call, size_t k, double *point) {
    for (size_t i = 0; i < call->spline->axis_count; i++)
        point[i] = call->points[i][k];
    return point;
}

/* Fills values[column, point] and gradients[column, axis, point]. Returns the number of NaN. */
BATCH_FUNCTION(spline_values) {
    return dw_interpolator_batch(call->spline, call->count, call->points, call->first,
                                 call->second);
}

/* Fills errors[point, column] and parts[point, column, part]. Returns the number of NaN. */
BATCH_FUNCTION(spline_errors) {
    const size_t columns = call->spline->column_count, parts = call->spline->axis_count + 1;
    double point[DW_MOST_AXES], *errors = call->first, *all_parts = call->second;
    size_t lacking = 0;
    for (size_t k = 0; k < call->count; k++)
        lacking +=
            dw_interpolator_error(call->spline, point_of(call, k, point), errors + k * columns,
                                  all_parts ? all_parts + k * columns * parts : NULL);
    return lacking;
}

/* Fills below[point, axis] and above[point, axis]. Returns the number of points in the grid. */
BATCH_FUNCTION(spline_cells) {
    const size_t axes = call->spline->axis_count;
    double point[DW_MOST_AXES];
    size_t *below = call->first, *above = call->second, inside = 0;
    for (size_t k = 0; k < call->count; k++)
        inside += (size_t)dw_interpolator_cell(call->spline, point_of(call, k, point),
                                               below + k * axes, above + k * axes);
    return inside;
}

int dw_add_spline_functions(PyObject *module) {
#define FUNCTION(name)                                                                             \
    { #name, name, METH_VARARGS, NULL }
    static PyMethodDef functions[] = {
        FUNCTION(new_spline),
        FUNCTION(add_column),
        FUNCTION(spline_axis),
        {"spline_at", (PyCFunction)(void (*)(void))spline_at, METH_FASTCALL, NULL},
        FUNCTION(spline_values),
        FUNCTION(spline_errors),
        FUNCTION(spline_cells),
        {NULL, NULL, 0, NULL},
    };
    return PyModule_AddFunctions(module, functions);
}
