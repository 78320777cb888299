/* A survey's spec: its settings, and its points, which are expanded on demand. No MPI here. */
#ifndef DW_SURVEY_SPEC_SPEC_H
#define DW_SURVEY_SPEC_SPEC_H

#include <diskwake/diskwake.h>

#include <stdint.h>
#include <stdio.h>

typedef struct dw_spec dw_spec;

/* Reads and checks the spec at `path`, with the CSV file that it may name. Warnings, and the
 * reason for a refusal (file, line and cure), go to `messages`. NULL if refused. */
dw_spec *dw_spec_read(const char *path, FILE *messages);
void dw_spec_free(dw_spec *spec);

const dw_settings *dw_spec_settings(const dw_spec *spec);
uint64_t dw_spec_count(const dw_spec *spec);

/* Point `index` of the survey, in constant time. */
dw_disk dw_spec_point(const dw_spec *spec, uint64_t index);

/* The spec's text, as UTF-8. */
const char *dw_spec_text(const dw_spec *spec);

/* A hash of the points in their order, without expanding them. Comments, spelling and the
 * settings play no part. */
uint64_t dw_spec_points_hash(const dw_spec *spec);

/* The spec as *size bytes to send to other ranks (the caller frees them), and back. */
void *dw_spec_pack(const dw_spec *spec, size_t *size);
dw_spec *dw_spec_unpack(const void *bytes, size_t size);

#endif
