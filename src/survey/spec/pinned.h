/* A pinned spec is one file that holds a copy of a spec and of every file that the spec names. A
 * job that reads it computes what was submitted, even if the originals are edited while it waits.
 *
 * Its first line is "diskwake pinned spec 1". Each copy follows as a line with its size in bytes, a
 * blank and its name, then its bytes and a newline. The spec comes first, and its name is its path.
 * The other names are as the spec spells them.
 *
 * `submit.sh --no-check` cannot run this program, so it writes a pinned spec that holds the spec
 * only. A file that a pinned spec lacks is read from its own place, but is refused if it is newer
 * than the pinned spec. */
#ifndef DW_SURVEY_SPEC_PINNED_H
#define DW_SURVEY_SPEC_PINNED_H

#include "io/text_file.h"

#include <sys/stat.h>

#define DW_PINNED_SUFFIX ".spec"

/* Whether `path` is a file that begins as a pinned spec does. */
bool dw_is_pinned_spec(const char *path);

/* One of the copies in a pinned spec. */
typedef struct {
    char *name;
    off_t offset;
    size_t size;
} dw_pinned_copy;

typedef struct {
    const char *path;
    FILE *stream; /* NULL if `path` is an ordinary spec */
    struct stat status;
    dw_pinned_copy *entries;
    size_t count, capacity;
    FILE *copy; /* if not NULL, all that is loaded is written to it as a pinned spec */
} dw_pinned_spec;

/* Set `path` and `copy` first. `path` may also be an ordinary spec, whose files are then loaded
 * from their own places. Close it whatever the answer. */
bool dw_pinned_open(dw_pinned_spec *self, FILE *messages);
void dw_pinned_close(dw_pinned_spec *self);

/* As dw_text_file_load, for the spec and for every file that it names. `name` is as the spec spells
 * it, and NULL for the spec itself. It may also return DW_LOAD_REPORTED. */
int dw_pinned_load(const dw_pinned_spec *self, const char *name, dw_text_file *file, size_t limit);
enum { DW_LOAD_REPORTED = -1 /* it failed, and has printed why */ };

#endif
