/* libdiskwake for Python. Records cross as raw buffers; diskwake/_records.py lays them out. */
#define PY_SSIZE_T_CLEAN
#include <Python.h>

#include "solver/api/settings.h"

#include <diskwake/fields.h>

#include <time.h>

/* Taking the GIL to look for signals may wait on other threads, so it is done seldom. */
#define SECONDS_BETWEEN_SIGNAL_CHECKS 0.05

#define RECORDS(buffer, type) ((size_t)(buffer).len / sizeof(type))

#define TABLE_CAPSULE "diskwake._core.table"

/* One call of a solving function. They all take the same arguments, and work without the GIL. */
typedef struct {
    Py_buffer settings, disks;
    Py_buffer modes, radii; /* empty unless the function needs them */
    /* Signals reach only the main thread. It ends a call in another thread by setting the first
     * byte of this bytearray. NULL if the call looks for signals itself. */
    PyObject *stop;
    dw_solver *solver;
    PyThreadState *thread;
    double next_check;
    PyObject *answer;
} call;

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

/* Runs Python's signal handlers. What they raise stays set, and ends the call. */
static int handler_raised(void *context) {
    call *self = context;
    if (now() < self->next_check)
        return 0;
    PyEval_RestoreThread(self->thread);
    const int raised = PyErr_Occurred() || PyErr_CheckSignals() < 0;
    self->thread = PyEval_SaveThread();
    self->next_check = raised ? 0 : now() + SECONDS_BETWEEN_SIGNAL_CHECKS;
    return raised;
}

static int byte_is_set(void *byte) {
    return *(const volatile char *)byte;
}

static void raise_code(dw_code code, const char *message) {
    if (code != DW_SUCCESS && !PyErr_Occurred())
        PyErr_SetString(code == DW_NO_MEMORY ? PyExc_MemoryError : PyExc_ValueError, message);
}

/* Makes the solver; or raises, and returns 0. `table` is None, or comes from smooth_table. The
 * arguments of the running call keep it alive. */
static int make_solver(call *self, PyObject *table) {
    const dw_disk_table *profile = NULL;
    if (table != Py_None && !(profile = PyCapsule_GetPointer(table, TABLE_CAPSULE)))
        return 0;
    dw_message why = {""};
    const dw_code code =
        dw_solver_new_sized(&self->solver, self->settings.buf, (size_t)self->settings.len, &why);
    raise_code(code, why.text);
    if (code != DW_SUCCESS)
        return 0;
    if (profile)
        dw_solver_set_table(self->solver, profile);
    if (self->stop)
        dw_solver_set_poll(self->solver, byte_is_set, PyByteArray_AsString(self->stop));
    else
        dw_solver_set_poll(self->solver, handler_raised, self);
    return 1;
}

/* Reads the arguments, does the work, and returns its answer unless something was raised. */
static PyObject *solve(void (*work)(call *), PyObject *args, PyObject *keywords) {
    static char *names[] = {"", "", "", "modes", "radii", "stop", NULL};
    call self = {0};
    PyObject *table = NULL;
    if (!PyArg_ParseTupleAndKeywords(args, keywords, "Oy*w*|y*y*Y", names, &table, &self.settings,
                                     &self.disks, &self.modes, &self.radii, &self.stop))
        return NULL;
    if (make_solver(&self, table))
        work(&self);
    dw_solver_free(self.solver);
    PyBuffer_Release(&self.settings);
    PyBuffer_Release(&self.disks);
    PyBuffer_Release(&self.modes);
    PyBuffer_Release(&self.radii);
    if (PyErr_Occurred())
        Py_CLEAR(self.answer);
    return self.answer;
}

/* Defines the Python function `name`. The block that follows is its work on the call `self`. */
#define SOLVING_FUNCTION(name)                                                                     \
    static void name##_work(call *self);                                                           \
    static PyObject *name(PyObject *Py_UNUSED(module), PyObject *args, PyObject *keywords) {       \
        return solve(name##_work, args, keywords);                                                 \
    }                                                                                              \
    static void name##_work(call *self)

/* Releases the GIL. */
static void begin(call *self) {
    self->next_check = now() + SECONDS_BETWEEN_SIGNAL_CHECKS;
    self->thread = PyEval_SaveThread();
}

/* Takes the GIL back. Returns whether `code` is a success, and raises if not. */
static int end(call *self, dw_code code) {
    PyEval_RestoreThread(self->thread);
    raise_code(code, dw_solver_message(self->solver));
    return !PyErr_Occurred();
}

/* Makes *array a bytearray of `count` records, and returns the first; or raises, and gives NULL. */
static void *new_records(PyObject **array, size_t count, size_t size) {
    if (count <= (size_t)PY_SSIZE_T_MAX / size &&
        (*array = PyByteArray_FromStringAndSize(NULL, (Py_ssize_t)(count * size))))
        return PyByteArray_AsString(*array);
    return PyErr_Format(PyExc_MemoryError,
                        "out of memory for %zu rows of %zu bytes: ask for fewer at once", count,
                        size);
}

/* Fills in what the background fixes in each disk, and gives its surface density if asked. */
static void complete_disks(call *self, double *densities) {
    dw_disk *disks = self->disks.buf;
    for (size_t i = 0; i < RECORDS(self->disks, dw_disk); i++)
        dw_complete_disk(self->solver, &disks[i], densities ? &densities[i] : NULL);
}

/* Completes the disks in place, and returns their surface densities. */
SOLVING_FUNCTION(complete) {
    double *densities = new_records(&self->answer, RECORDS(self->disks, dw_disk), sizeof(double));
    if (!densities)
        return;
    begin(self);
    complete_disks(self, densities);
    end(self, DW_SUCCESS);
}

/* Returns the results of the disks, and completes them in place. A single disk may come with
 * modes that are already solved. */
SOLVING_FUNCTION(torque) {
    const size_t count = RECORDS(self->disks, dw_disk), known = RECORDS(self->modes, dw_mode);
    dw_result *results = new_records(&self->answer, count, sizeof(dw_result));
    if (!results)
        return;
    begin(self);
    const dw_code code =
        known ? dw_torque_given(self->solver, self->disks.buf, self->modes.buf, known, results)
              : dw_torque_batch(self->solver, self->disks.buf, count, results);
    if (code == DW_SUCCESS)
        complete_disks(self, NULL);
    end(self, code);
}

/* Raises what torque would raise for these disks, or returns a guess of the seconds of each. */
SOLVING_FUNCTION(costs) {
    const dw_disk *disks = self->disks.buf;
    const size_t count = RECORDS(self->disks, dw_disk);
    PyObject *unread = NULL;
    dw_result *results = new_records(&unread, count, sizeof(dw_result));
    double *seconds = results ? new_records(&self->answer, count, sizeof(double)) : NULL;
    if (seconds) {
        begin(self);
        /* A batch checks every disk before it starts, and this one stops when it starts. */
        char set = 1;
        dw_solver_set_poll(self->solver, byte_is_set, &set);
        dw_code code = dw_torque_batch(self->solver, disks, count, results);
        code = code == DW_INTERRUPTED ? DW_SUCCESS : code;
        for (size_t i = 0; i < count && code == DW_SUCCESS; i++) {
            seconds[i] = dw_cost(self->solver, &disks[i], NULL);
            code = handler_raised(self) ? DW_INTERRUPTED : code;
        }
        end(self, code);
    }
    Py_XDECREF(unread);
}

/* Raises what profiles would raise, or modes if there are no radii; or returns their seconds. */
SOLVING_FUNCTION(modes_cost) {
    double seconds = 0;
    begin(self);
    if (end(self,
            dw_modes_cost(self->solver, self->disks.buf, self->modes.buf, RECORDS(self->modes, int),
                          self->radii.buf, RECORDS(self->radii, double), &seconds)))
        self->answer = PyFloat_FromDouble(seconds);
}

/* Returns the status of a disk without a torque, with its cure; or None if it has a torque. */
SOLVING_FUNCTION(why_no_torque) {
    int status = DW_OK;
    dw_message why = {""};
    begin(self);
    if (end(self, dw_disk_status(self->solver, self->disks.buf, &status, &why)))
        self->answer = status == DW_OK ? Py_NewRef(Py_None) : PyUnicode_FromString(why.text);
}

SOLVING_FUNCTION(planned_modes) {
    size_t count = 0;
    begin(self);
    if (!end(self, dw_planned_modes(self->solver, self->disks.buf, NULL, 0, &count)))
        return;
    int *m = new_records(&self->answer, count, sizeof(int));
    if (!m)
        return;
    begin(self);
    end(self, dw_planned_modes(self->solver, self->disks.buf, m, count, &count));
}

SOLVING_FUNCTION(summed_modes) {
    dw_result result = {0};
    begin(self);
    if (!end(self, dw_torque(self->solver, self->disks.buf, &result)))
        return;
    dw_mode *summed = new_records(&self->answer, (size_t)result.modes, sizeof(dw_mode));
    if (summed && result.modes)
        dw_summed_modes(self->solver, summed, (size_t)result.modes);
}

/* Returns a row for each m; or the modes (m, n), for an eccentric orbit with the setting `modes`.
 */
SOLVING_FUNCTION(modes) {
    const size_t count = RECORDS(self->modes, int);
    dw_mode *solved = new_records(&self->answer, count, sizeof(dw_mode));
    if (!solved)
        return;
    begin(self);
    if (!end(self, dw_modes(self->solver, self->disks.buf, self->modes.buf, count, solved)))
        return;
    const size_t terms = dw_mode_terms(self->solver, NULL, 0);
    if (terms && PyByteArray_Resize(self->answer, (Py_ssize_t)(terms * sizeof(dw_mode))) == 0)
        dw_mode_terms(self->solver, (dw_mode *)PyByteArray_AsString(self->answer), terms);
}

SOLVING_FUNCTION(profiles) {
    const size_t count = RECORDS(self->modes, int), radii = RECORDS(self->radii, double);
    PyObject *unread = NULL;
    dw_mode *solved = new_records(&unread, count, sizeof(dw_mode));
    dw_sample *out = solved ? new_records(&self->answer, count * radii, sizeof(dw_sample)) : NULL;
    if (out) {
        begin(self);
        end(self, dw_profiles(self->solver, self->disks.buf, self->modes.buf, count,
                              self->radii.buf, radii, solved, out));
    }
    Py_XDECREF(unread);
}

static void free_table(PyObject *capsule) {
    dw_disk_table_free(PyCapsule_GetPointer(capsule, TABLE_CAPSULE));
}

/* Takes the three columns of a table, one after the other in one buffer, and the kind of the last.
 * Returns the smoothed table, or raises ValueError(message, index of the row at fault). */
static PyObject *smooth_table(PyObject *Py_UNUSED(module), PyObject *args) {
    Py_buffer columns;
    int kind = 0;
    if (!PyArg_ParseTuple(args, "y*i", &columns, &kind))
        return NULL;
    const size_t rows = RECORDS(columns, double) / 3;
    const double *r = columns.buf;
    dw_disk_table *table = NULL;
    size_t bad_row = 0;
    dw_message why = {""};
    PyThreadState *thread = PyEval_SaveThread();
    const dw_code code =
        dw_disk_table_new(&table, rows, r, r + rows, r + 2 * rows, kind, &bad_row, &why);
    PyEval_RestoreThread(thread);
    PyBuffer_Release(&columns);
    if (code == DW_NO_MEMORY)
        return PyErr_NoMemory();
    if (code != DW_SUCCESS) {
        PyObject *fault = Py_BuildValue("sn", why.text, (Py_ssize_t)bad_row);
        if (fault)
            PyErr_SetObject(PyExc_ValueError, fault);
        Py_XDECREF(fault);
        return NULL;
    }
    PyObject *capsule = PyCapsule_New(table, TABLE_CAPSULE, free_table);
    if (!capsule)
        dw_disk_table_free(table);
    return capsule;
}

/* Gives the settings whose bits are not set the defaults that suit the others and the named
 * parameters, in place. Raises if an orbit is eccentric, and they cannot serve it. */
static PyObject *complete_settings(PyObject *Py_UNUSED(module), PyObject *args) {
    Py_buffer settings;
    unsigned given = 0, parameters = 0;
    int eccentric = 0;
    if (!PyArg_ParseTuple(args, "w*IIp", &settings, &given, &parameters, &eccentric))
        return NULL;
    if ((size_t)settings.len == sizeof(dw_settings))
        given = dw_imply_settings(settings.buf, given, parameters);
    dw_message why = {""};
    dw_code code = DW_SUCCESS;
    if (eccentric)
        code =
            dw_complete_eccentric_settings_sized(settings.buf, (size_t)settings.len, given, &why);
    else
        dw_complete_settings_sized(settings.buf, (size_t)settings.len, given);
    PyBuffer_Release(&settings);
    raise_code(code, why.text);
    return code == DW_SUCCESS ? Py_NewRef(Py_None) : NULL;
}

/* Returns None if the settings take the parameters whose bits are set, and otherwise why not. */
static PyObject *parameter_fault(PyObject *Py_UNUSED(module), PyObject *args) {
    Py_buffer settings;
    unsigned given = 0;
    if (!PyArg_ParseTuple(args, "y*I", &settings, &given))
        return NULL;
    dw_message why = {""};
    const dw_code code =
        dw_check_parameters_sized(settings.buf, (size_t)settings.len, given, NULL, &why);
    PyBuffer_Release(&settings);
    if (code == DW_SUCCESS)
        Py_RETURN_NONE;
    return PyUnicode_FromString(why.text);
}

static PyObject *isco(PyObject *Py_UNUSED(module), PyObject *args) {
    double chi = 0;
    return PyArg_ParseTuple(args, "d", &chi) ? PyFloat_FromDouble(dw_isco(chi)) : NULL;
}

static PyObject *pressureless(PyObject *Py_UNUSED(module), PyObject *args) {
    double a = 0, chi = 0, h0 = 0, p = 0, m_max = 0;
    if (!PyArg_ParseTuple(args, "ddddd", &a, &chi, &h0, &p, &m_max))
        return NULL;
    return PyFloat_FromDouble(dw_pressureless(a, chi, h0, p, m_max));
}

static PyObject *strings(const char *const *texts, const char *const *names) {
    Py_ssize_t count = 0;
    while (texts && names[count])
        count++;
    PyObject *tuple = PyTuple_New(count);
    for (Py_ssize_t i = 0; tuple && i < count; i++) {
        PyObject *text = PyUnicode_FromString(texts[i]);
        if (!text || PyTuple_SetItem(tuple, i, text) < 0)
            Py_CLEAR(tuple);
    }
    return tuple;
}

static PyObject *field(PyObject *Py_UNUSED(module), PyObject *args) {
    int table = 0;
    Py_ssize_t index = 0;
    if (!PyArg_ParseTuple(args, "in", &table, &index))
        return NULL;
    const dw_field *it = dw_fields((dw_table)table, (size_t)index);
    if (!it)
        Py_RETURN_NONE;
    return Py_BuildValue("ssssdddNNinN", it->name, it->section, it->unit, it->meaning, it->fallback,
                         it->min, it->max, strings(it->names, it->names),
                         strings(it->cures, it->names), (int)it->type, (Py_ssize_t)it->offset,
                         PyBool_FromLong(it->only_in_2d));
}

static PyObject *check(PyObject *Py_UNUSED(module), PyObject *args) {
    int table = 0;
    const char *name = NULL;
    double value = 0;
    if (!PyArg_ParseTuple(args, "isd", &table, &name, &value))
        return NULL;
    const dw_field *it = dw_field_named((dw_table)table, name);
    if (!it)
        return PyErr_Format(PyExc_KeyError, "%s", name);
    dw_message why;
    if (dw_field_check(it, value, &why) != DW_SUCCESS)
        return PyErr_Format(PyExc_ValueError, "%s", why.text);
    Py_RETURN_NONE;
}

static int add_constants(PyObject *module) {
#define CONSTANT(name)                                                                             \
    { #name, DW_##name }
    static const struct {
        const char *name;
        long value;
    } constants[] = {
        CONSTANT(DISK_FIELDS),
        CONSTANT(SETTING_FIELDS),
        CONSTANT(RESULT_FIELDS),
        CONSTANT(MODE_FIELDS),
        CONSTANT(ROW_FIELDS),
        CONSTANT(REAL),
        CONSTANT(AUTO_INTEGER),
        CONSTANT(BOOLEAN),
        CONSTANT(CHOICE),
        CONSTANT(FLAGS),
        CONSTANT(SOUND_SPEED),
        CONSTANT(ASPECT_RATIO),
        {"DISK_SIZE", sizeof(dw_disk)},
        {"SETTINGS_SIZE", sizeof(dw_settings)},
        {"RESULT_SIZE", sizeof(dw_result)},
        {"MODE_SIZE", sizeof(dw_mode)},
        {"SAMPLE_SIZE", sizeof(dw_sample)},
    };
    for (size_t i = 0; i < sizeof constants / sizeof *constants; i++)
        if (PyModule_AddIntConstant(module, constants[i].name, constants[i].value) < 0)
            return -1;
    PyObject *matched = PyFloat_FromDouble(DW_MATCHED_SOFTENING);
    const int added = PyModule_AddObjectRef(module, "MATCHED_SOFTENING", matched);
    Py_XDECREF(matched);
    if (added < 0 || PyModule_AddIntConstant(module, "SOLVER_REVISION", dw_solver_revision()) < 0)
        return -1;
    return PyModule_AddStringConstant(module, "VERSION", dw_version());
}

int dw_add_spline_functions(PyObject *module); /* in _core_spline.c */
int dw_add_text_functions(PyObject *module);   /* in _core_text.c */

PyMODINIT_FUNC PyInit__core(void) {
#define FUNCTION(name)                                                                             \
    { #name, name, METH_VARARGS, NULL }
#define SOLVING(name)                                                                              \
    { #name, (PyCFunction)(void (*)(void))(name), METH_VARARGS | METH_KEYWORDS, NULL }
    static PyMethodDef functions[] = {
        SOLVING(complete),
        SOLVING(torque),
        SOLVING(costs),
        SOLVING(modes_cost),
        SOLVING(why_no_torque),
        SOLVING(planned_modes),
        SOLVING(summed_modes),
        SOLVING(modes),
        SOLVING(profiles),
        FUNCTION(smooth_table),
        FUNCTION(complete_settings),
        FUNCTION(parameter_fault),
        FUNCTION(isco),
        FUNCTION(pressureless),
        FUNCTION(field),
        FUNCTION(check),
        {NULL, NULL, 0, NULL},
    };
    static PyModuleDef_Slot slots[] = {{Py_mod_exec, (void *)add_constants},
                                       {Py_mod_exec, (void *)dw_add_spline_functions},
                                       {Py_mod_exec, (void *)dw_add_text_functions},
                                       {0, NULL}};
    static PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_name = "diskwake._core",
                                     .m_methods = functions, .m_slots = slots};
    return PyModuleDef_Init(&definition);
}
