/* A pinned spec is one file that holds a copy of a spec and of every file that the spec names. A
 * job that reads it computes what was submitted, even if the originals are edited while it waits.
 *
 * Its first line is "diskwake pinned spec 1". Each copy follows as a line with its size in bytes, a
 * blank and its name, then its bytes and a newline. The spec comes first, and its name is its path.
 * The other names are as the spec spells them.
 *
 * `submit.sh --no-check` cannot run this program, so it writes a pin that holds the spec only. A
 * file that a pin lacks is read from its own place, but is refused if it is newer than the pin. */
#ifndef DW_SURVEY_PIN_H
#define DW_SURVEY_PIN_H

#include "survey/spec/spec.h"

#include <stdbool.h>

#define DW_PIN_SUFFIX ".spec"

/* Whether `path` is a file that begins as a pinned spec does. */
bool dw_pin_is(const char *path);

/* As dw_spec_read, but `path` may also be a pinned spec. Unless `copy` is NULL, the bytes that are
 * read are written to it as a pinned spec; the caller checks that stream for errors. */
dw_spec *dw_pin_read(const char *path, FILE *copy, FILE *messages);

#endif
