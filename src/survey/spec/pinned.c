#include "survey/spec/pinned.h"

#include "io/memory.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#define TITLE "diskwake pinned spec "
#define FIRST_LINE TITLE "1\n"

bool dw_is_pinned_spec(const char *path) {
    struct stat status;
    /* Looking into a pipe would use up its first bytes. */
    FILE *stream = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "rb") : NULL;
    if (!stream)
        return false;
    char start[sizeof TITLE] = "";
    const bool is_pin = fgets(start, sizeof start, stream) && strcmp(start, TITLE) == 0;
    (void)fclose(stream);
    return is_pin;
}

/* Notes the copy that `line` announces, and moves past its bytes. */
static bool add_entry(dw_pinned_spec *self, const char *line) {
    char *end = NULL;
    const unsigned long long size = strtoull(line, &end, 10);
    const off_t offset = ftello(self->stream);
    if (!isdigit((unsigned char)*line) || *end != ' ' ||
        size >= (unsigned long long)(self->status.st_size - offset))
        return false;
    self->entries =
        dw_must_grow(self->entries, &self->capacity, self->count + 1, sizeof(dw_pinned_copy));
    self->entries[self->count++] = (dw_pinned_copy){
        dw_must_format("%.*s", (int)strcspn(end + 1, "\n"), end + 1), offset, size};
    return fseeko(self->stream, (off_t)size, SEEK_CUR) == 0 && fgetc(self->stream) == '\n';
}

bool dw_pinned_open(dw_pinned_spec *self, FILE *messages) {
    if (self->copy)
        (void)fputs(FIRST_LINE, self->copy);
    if (!dw_is_pinned_spec(self->path))
        return true;
    const dw_text_file file = {.path = self->path, .messages = messages};
    self->stream = fopen(self->path, "rb");
    if (!self->stream || fstat(fileno(self->stream), &self->status) != 0)
        return dw_refuse(&file, 0, "cannot read the pinned spec: %s", strerror(errno));
    char *line = NULL;
    size_t capacity = 0;
    bool whole = getline(&line, &capacity, self->stream) > 0 && strcmp(line, FIRST_LINE) == 0;
    while (whole && getline(&line, &capacity, self->stream) > 0)
        whole = add_entry(self, line);
    free(line);
    return (whole && self->count > 0) ||
           dw_refuse(&file, 0,
                     "this pinned spec is damaged, edited, or from a newer diskwake: submit the "
                     "original spec again");
}

void dw_pinned_close(dw_pinned_spec *self) {
    if (self->stream)
        (void)fclose(self->stream);
    for (size_t i = 0; i < self->count; i++)
        free(self->entries[i].name);
    free(self->entries);
}

/* The copy of the file `name`, or of the spec if that is NULL. NULL if there is none. */
static const dw_pinned_copy *find_entry(const dw_pinned_spec *self, const char *name) {
    for (size_t i = 1; name && i < self->count; i++)
        if (strcmp(self->entries[i].name, name) == 0)
            return &self->entries[i];
    return name ? NULL : self->entries;
}

static int load_entry(const dw_pinned_spec *self, const dw_pinned_copy *found, dw_text_file *file,
                      size_t limit) {
    if (found->size > limit)
        return EFBIG;
    file->text = dw_must_alloc(found->size + 1, 1);
    if (fseeko(self->stream, found->offset, SEEK_SET) == 0)
        file->length = fread(file->text, 1, found->size, self->stream);
    return file->length == found->size ? 0 : EIO;
}

/* The time of the last change of status. Unlike that of the last write, `mv` and `cp -p` set it. */
static struct timespec changed_at(const struct stat *status) {
#ifdef __APPLE__
    return status->st_ctimespec;
#else
    return status->st_ctim;
#endif
}

static bool is_newer_than_pinned(const dw_pinned_spec *self, const char *path) {
    struct stat status;
    if (stat(path, &status) != 0)
        return true;
    const struct timespec file = changed_at(&status);
    const struct timespec pinned = changed_at(&self->status);
    return file.tv_sec > pinned.tv_sec ||
           (file.tv_sec == pinned.tv_sec && file.tv_nsec > pinned.tv_nsec);
}

static int load_original(const dw_pinned_spec *self, dw_text_file *file, size_t limit) {
    const int error = dw_text_file_load(file, limit);
    if (error || !self->stream || !is_newer_than_pinned(self, file->path))
        return error;
    (void)dw_refuse(file, 0,
                    "this file has changed since the submission, and %s has no copy of it: submit "
                    "again",
                    self->path);
    return DW_LOAD_REPORTED;
}

static int write_entry(FILE *copy, const char *name, const dw_text_file *file) {
    if (strchr(name, '\n')) {
        (void)dw_refuse(file, 0, "a name with a line break cannot be pinned: rename the file");
        return DW_LOAD_REPORTED;
    }
    (void)fprintf(copy, "%zu %s\n", file->length, name);
    (void)fwrite(file->text, 1, file->length, copy);
    (void)fputc('\n', copy);
    return 0;
}

int dw_pinned_load(const dw_pinned_spec *self, const char *name, dw_text_file *file, size_t limit) {

    const dw_pinned_copy *found = find_entry(self, name);
    const int error =
        found ? load_entry(self, found, file, limit) : load_original(self, file, limit);
    return error || !self->copy ? error : write_entry(self->copy, name ? name : file->path, file);
}
