/* Short forms of HDF5's calls: handles, attributes, and texts too long to be an attribute. */
#include "io/h5.h"
#include "io/memory.h"

#include <stdlib.h>
#include <string.h>

hid_t dw_h5_access(void) {
    static bool started;
    if (!started) {
        started = true;
        /* Lustre and NFS may lack locks, and no file of ours changes once it has its name. */
        (void)setenv("HDF5_USE_FILE_LOCKING", "FALSE", 0);
        (void)H5dont_atexit(); /* its clean-up crashes after a failed write */
        (void)H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    }
    const hid_t access = H5Pcreate(H5P_FILE_ACCESS);
    (void)H5Pset_fapl_sec2(access); /* plain POSIX files, whatever the environment says */
    /* The oldest layout whose metadata carries checksums. */
    (void)H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18);
    return access;
}

void dw_h5_release(hid_t id) {
    if (id >= 0)
        (void)H5Idec_ref(id);
}

hid_t dw_h5_group(hid_t parent, const char *name) {
    return H5Gcreate2(parent, name, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
}

hid_t dw_h5_list(hid_t parent, const char *name, hid_t type, hsize_t count) {
    const hid_t space = H5Screate_simple(1, &count, NULL);
    const hid_t creation = H5Pcreate(H5P_DATASET_CREATE);
    (void)H5Pset_alloc_time(creation, H5D_ALLOC_TIME_EARLY);
    (void)H5Pset_fill_time(creation, H5D_FILL_TIME_NEVER);
    const hid_t dataset = H5Dcreate2(parent, name, type, space, H5P_DEFAULT, creation, H5P_DEFAULT);
    dw_h5_release(creation);
    dw_h5_release(space);
    return dataset;
}

static hid_t text_type(void) {
    const hid_t type = H5Tcopy(H5T_C_S1);
    (void)H5Tset_size(type, H5T_VARIABLE);
    (void)H5Tset_cset(type, H5T_CSET_UTF8);
    return type;
}

/* A count of 0 makes a scalar. */
static bool put(hid_t object, const char *name, hid_t type, hsize_t count, const void *value) {
    const hid_t space = count ? H5Screate_simple(1, &count, NULL) : H5Screate(H5S_SCALAR);
    const hid_t attribute = H5Acreate2(object, name, type, space, H5P_DEFAULT, H5P_DEFAULT);
    const bool ok = H5Awrite(attribute, type, value) >= 0;
    dw_h5_release(attribute);
    dw_h5_release(space);
    return ok;
}

static bool is_single(hid_t space) {
    const bool single = H5Sget_simple_extent_npoints(space) == 1;
    dw_h5_release(space);
    return single;
}

static bool get(hid_t object, const char *name, hid_t type, void *value) {
    const hid_t attribute = H5Aopen(object, name, H5P_DEFAULT);
    const bool ok = is_single(H5Aget_space(attribute)) && H5Aread(attribute, type, value) >= 0;
    dw_h5_release(attribute);
    return ok;
}

/* Trades a string of HDF5's for one of ours. */
static char *adopt(char *text) {
    char *copy = text ? dw_must_format("%s", text) : NULL;
    (void)H5free_memory(text);
    return copy;
}

bool dw_h5_put_integer(hid_t object, const char *name, int64_t value) {
    return put(object, name, H5T_NATIVE_INT64, 0, &value);
}

bool dw_h5_put_real(hid_t object, const char *name, double value) {
    return put(object, name, H5T_NATIVE_DOUBLE, 0, &value);
}

bool dw_h5_put_texts(hid_t object, const char *name, const char *const *texts, size_t count) {
    const hid_t type = text_type();
    const bool ok = put(object, name, type, count, texts);
    dw_h5_release(type);
    return ok;
}

bool dw_h5_put_text(hid_t object, const char *name, const char *text) {
    return dw_h5_put_texts(object, name, &text, 0);
}

bool dw_h5_get_integer(hid_t object, const char *name, int64_t *value) {
    return get(object, name, H5T_NATIVE_INT64, value);
}

bool dw_h5_get_real(hid_t object, const char *name, double *value) {
    return get(object, name, H5T_NATIVE_DOUBLE, value);
}

char *dw_h5_get_text(hid_t object, const char *name) {
    const hid_t type = text_type();
    char *text = NULL;
    const bool ok = get(object, name, type, &text);
    dw_h5_release(type);
    return ok ? adopt(text) : NULL;
}

static bool put_field(hid_t group, const dw_field *field, double value) {
    if (field->type == DW_REAL)
        return dw_h5_put_real(group, field->name, value);
    if (field->type == DW_CHOICE)
        return dw_h5_put_text(group, field->name, field->names[(int)value]);
    return dw_h5_put_integer(group, field->name, (int64_t)value);
}

static bool get_field(hid_t group, const dw_field *field, double *value) {
    if (field->type != DW_CHOICE)
        return dw_h5_get_real(group, field->name, value);
    char *name = dw_h5_get_text(group, field->name);
    int choice = 0;
    while (name && field->names[choice] && strcmp(field->names[choice], name) != 0)
        choice++;
    const bool found = name && field->names[choice];
    free(name);
    *value = choice;
    return found;
}

bool dw_h5_put_fields(hid_t file, const char *group, dw_table table, const void *record) {
    const hid_t id = dw_h5_group(file, group);
    bool ok = id >= 0;
    const dw_field *field = NULL;
    for (size_t i = 0; ok && (field = dw_fields(table, i)); i++)
        ok = put_field(id, field, dw_field_get(field, record));
    dw_h5_release(id);
    return ok;
}

bool dw_h5_get_fields(hid_t file, const char *group, dw_table table, void *record) {
    const hid_t id = H5Gopen2(file, group, H5P_DEFAULT);
    bool ok = id >= 0;
    const dw_field *field = NULL;
    for (size_t i = 0; ok && (field = dw_fields(table, i)); i++) {
        if (H5Aexists(id, field->name) == 0)
            continue;
        double value = 0;
        ok = get_field(id, field, &value) && dw_field_check(field, value, NULL) == DW_SUCCESS;
        if (ok)
            dw_field_set(field, record, value);
    }
    dw_h5_release(id);
    return ok;
}

static herr_t copy_attribute(hid_t from, const char *name, const H5A_info_t *info, void *context) {
    (void)info;
    const hid_t to = *(const hid_t *)context;
    if (H5Aexists(to, name) > 0)
        return 0;
    int64_t number = 0;
    char *text = dw_h5_get_text(from, name);
    bool ok = true;
    if (text)
        ok = dw_h5_put_text(to, name, text);
    else if (dw_h5_get_integer(from, name, &number))
        ok = dw_h5_put_integer(to, name, number);
    free(text);
    return ok ? 0 : -1;
}

/* H5Ocopy of HDF5 1.10 crashes on a group with many texts. */
void dw_h5_copy_attributes(hid_t from, const char *name, hid_t group) {
    (void)H5Aiterate_by_name(from, name, H5_INDEX_NAME, H5_ITER_NATIVE, NULL, copy_attribute,
                             &group, H5P_DEFAULT);
}

bool dw_h5_put_document(hid_t file, const char *name, const char *text) {
    const hid_t type = text_type();
    const hid_t space = H5Screate(H5S_SCALAR);
    const hid_t data = H5Dcreate2(file, name, type, space, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
    const bool ok = H5Dwrite(data, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, &text) >= 0;
    dw_h5_release(data);
    dw_h5_release(space);
    dw_h5_release(type);
    return ok;
}

char *dw_h5_get_document(hid_t file, const char *name) {
    const hid_t type = text_type();
    const hid_t data = H5Dopen2(file, name, H5P_DEFAULT);
    char *text = NULL;
    const bool ok = is_single(H5Dget_space(data)) &&
                    H5Dread(data, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, &text) >= 0;
    dw_h5_release(data);
    dw_h5_release(type);
    return ok ? adopt(text) : NULL;
}
