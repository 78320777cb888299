/* A spec once it is read: its accessors, and its form as bytes. */
#include "survey/spec/spec.h"

#include "io/memory.h"
#include "survey/spec/reader.h"

#include <stdlib.h>
#include <string.h>

void dw_spec_free(dw_spec *spec) {
    if (!spec)
        return;
    free(spec->points.values);
    free(spec->text);
    free(spec);
}

const dw_settings *dw_spec_settings(const dw_spec *spec) {
    return &spec->settings;
}

uint64_t dw_spec_count(const dw_spec *spec) {
    return dw_points_count(&spec->points);
}

dw_disk dw_spec_point(const dw_spec *spec, uint64_t index) {
    return dw_points_at(&spec->points, index);
}

const char *dw_spec_text(const dw_spec *spec) {
    return spec->text;
}

uint64_t dw_spec_points_hash(const dw_spec *spec) {
    return dw_points_hash(&spec->points);
}

/* The bytes are the struct, the listed values and the text. Only this same program reads them. */
void *dw_spec_pack(const dw_spec *spec, size_t *size) {
    const size_t values_size = spec->points.value_count * sizeof(double);
    const size_t text_size = strlen(spec->text) + 1;
    *size = sizeof *spec + values_size + text_size;
    char *bytes = dw_must_alloc(*size, 1);
    memcpy(bytes, spec, sizeof *spec);
    if (values_size)
        memcpy(bytes + sizeof *spec, spec->points.values, values_size);
    memcpy(bytes + sizeof *spec + values_size, spec->text, text_size);
    return bytes;
}

dw_spec *dw_spec_unpack(const void *bytes, size_t size) {
    dw_spec *spec = dw_must_alloc(1, sizeof *spec);
    memcpy(spec, bytes, sizeof *spec);
    const char *values = (const char *)bytes + sizeof *spec;
    const size_t values_size = spec->points.value_count * sizeof(double);
    const size_t text_size = size - sizeof *spec - values_size;
    spec->text = memcpy(dw_must_alloc(text_size, 1), values + values_size, text_size);
    spec->points.values = dw_must_alloc(values_size, 1);
    memcpy(spec->points.values, values, values_size);
    return spec;
}
