#include "survey/pin.h"

#include "io/memory.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#define TITLE "diskwake pinned spec "
#define FIRST_LINE TITLE "1\n"

/* One of the copies in a pin. */
typedef struct {
    char *name;
    off_t offset;
    size_t size;
} entry;

typedef struct {
    const char *path;
    FILE *file; /* NULL if `path` is an ordinary spec */
    struct stat status;
    entry *entries;
    size_t count, capacity;
    FILE *copy;
} pin;

bool dw_pin_is(const char *path) {
    struct stat status;
    /* Looking into a pipe would use up its first bytes. */
    FILE *file = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "rb") : NULL;
    if (!file)
        return false;
    char start[sizeof TITLE] = "";
    const bool is_pin = fgets(start, sizeof start, file) && strcmp(start, TITLE) == 0;
    (void)fclose(file);
    return is_pin;
}

/* Notes the copy that `line` announces, and moves past its bytes. */
static bool add_entry(pin *self, const char *line) {
    char *end = NULL;
    const unsigned long long size = strtoull(line, &end, 10);
    const off_t offset = ftello(self->file);
    if (!isdigit((unsigned char)*line) || *end != ' ' ||
        size >= (unsigned long long)(self->status.st_size - offset))
        return false;
    self->entries = dw_must_grow(self->entries, &self->capacity, self->count + 1, sizeof(entry));
    self->entries[self->count++] =
        (entry){dw_must_format("%.*s", (int)strcspn(end + 1, "\n"), end + 1), offset, size};
    return fseeko(self->file, (off_t)size, SEEK_CUR) == 0 && fgetc(self->file) == '\n';
}

static bool open_pin(pin *self, FILE *messages) {
    const dw_source source = {.path = self->path, .messages = messages};
    self->file = fopen(self->path, "rb");
    if (!self->file || fstat(fileno(self->file), &self->status) != 0)
        return dw_refuse(&source, 0, "cannot read the pinned spec: %s", strerror(errno));
    char *line = NULL;
    size_t capacity = 0;
    bool whole = getline(&line, &capacity, self->file) > 0 && strcmp(line, FIRST_LINE) == 0;
    while (whole && getline(&line, &capacity, self->file) > 0)
        whole = add_entry(self, line);
    free(line);
    return (whole && self->count > 0) ||
           dw_refuse(&source, 0,
                     "this pinned spec is damaged, edited, or from a newer diskwake: submit the "
                     "original spec again");
}

static void close_pin(pin *self) {
    if (self->file)
        (void)fclose(self->file);
    for (size_t i = 0; i < self->count; i++)
        free(self->entries[i].name);
    free(self->entries);
}

/* The copy of the file `name`, or of the spec if that is NULL. NULL if there is none. */
static const entry *find_entry(const pin *self, const char *name) {
    for (size_t i = 1; name && i < self->count; i++)
        if (strcmp(self->entries[i].name, name) == 0)
            return &self->entries[i];
    return name ? NULL : self->entries;
}

static int load_entry(const pin *self, const entry *found, dw_source *source, size_t limit) {
    if (found->size > limit)
        return EFBIG;
    source->text = dw_must_alloc(found->size + 1, 1);
    if (fseeko(self->file, found->offset, SEEK_SET) == 0)
        source->length = fread(source->text, 1, found->size, self->file);
    return source->length == found->size ? 0 : EIO;
}

/* The time of the last change of status. Unlike that of the last write, `mv` and `cp -p` set it. */
static struct timespec changed_at(const struct stat *status) {
#ifdef __APPLE__
    return status->st_ctimespec;
#else
    return status->st_ctim;
#endif
}

static bool is_newer_than_pin(const pin *self, const char *path) {
    struct stat status;
    if (stat(path, &status) != 0)
        return true;
    const struct timespec file = changed_at(&status);
    const struct timespec pinned = changed_at(&self->status);
    return file.tv_sec > pinned.tv_sec ||
           (file.tv_sec == pinned.tv_sec && file.tv_nsec > pinned.tv_nsec);
}

static int load_original(const pin *self, dw_source *source, size_t limit) {
    const int error = dw_source_load(source, limit);
    if (error || !self->file || !is_newer_than_pin(self, source->path))
        return error;
    (void)dw_refuse(source, 0,
                    "this file has changed since the submission, and %s has no copy of it: submit "
                    "again",
                    self->path);
    return DW_LOAD_REPORTED;
}

static int write_entry(FILE *copy, const char *name, const dw_source *source) {
    if (strchr(name, '\n')) {
        (void)dw_refuse(source, 0, "a name with a line break cannot be pinned: rename the file");
        return DW_LOAD_REPORTED;
    }
    (void)fprintf(copy, "%zu %s\n", source->length, name);
    (void)fwrite(source->text, 1, source->length, copy);
    (void)fputc('\n', copy);
    return 0;
}

static int load(void *context, const char *name, dw_source *source, size_t limit) {
    const pin *self = context;
    const entry *found = find_entry(self, name);
    const int error =
        found ? load_entry(self, found, source, limit) : load_original(self, source, limit);
    return error || !self->copy ? error
                                : write_entry(self->copy, name ? name : source->path, source);
}

dw_spec *dw_pin_read(const char *path, FILE *copy, FILE *messages) {
    pin self = {.path = path, .copy = copy};
    if (copy)
        (void)fputs(FIRST_LINE, copy);
    dw_spec *spec = NULL;
    if (!dw_pin_is(path) || open_pin(&self, messages))
        spec = dw_spec_read_with(self.entries ? self.entries->name : path,
                                 (dw_spec_loader){load, &self}, messages);
    close_pin(&self);
    return spec;
}
