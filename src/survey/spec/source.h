/* A text file as UTF-8, however it was saved, and messages that point into it. */
#ifndef DW_SURVEY_SPEC_SOURCE_H
#define DW_SURVEY_SPEC_SOURCE_H

#include <stdbool.h>
#include <stdio.h>

typedef struct {
    const char *path;
    FILE *messages;
    char *text;    /* UTF-8 with LF line ends, ended by its only NUL; the owner frees it */
    size_t length; /* without the NUL */
} dw_source;

/* Reads the file at self->path, of at most `limit` bytes, into self->text, still undecoded.
 * Returns 0, or an errno value: EFBIG past the limit. Prints nothing. */
int dw_source_load(dw_source *self, size_t limit);

/* Turns self->text from UTF-8, UTF-16, UTF-32 or Latin-1, with any line ends, into its final form.
 * Refuses what is not text. */
bool dw_source_decode(dw_source *self);

/* Print "path:line: error: ..." or a warning; line 0 means the whole file. dw_refuse is false. */
__attribute__((format(printf, 4, 5))) void dw_report(const dw_source *self, const char *kind,
                                                     size_t line, const char *format, ...);
#define dw_warn(self, ...) dw_report(self, "warning", __VA_ARGS__)
#define dw_refuse(self, ...) (dw_report(self, "error", __VA_ARGS__), false)

#endif
