/* Messages for the user: building one, and pointing it at a line of a text file. */
#ifndef DW_TEXT_MESSAGE_H
#define DW_TEXT_MESSAGE_H

#include <diskwake/diskwake.h>

#include <stdbool.h>
#include <stdio.h>

/* As printf would print it, cut to fit. */
__attribute__((format(printf, 1, 2))) dw_message dw_format(const char *format, ...);

/* Sets *why to such a message, and is false. */
#define dw_explain(why, ...) (*(why) = dw_format(__VA_ARGS__), false)

/* Appends `word` to a list in *list, after `separator` unless it is the first. */
void dw_list_add(dw_message *list, const char *separator, const char *word);

/* A text file in memory. io/text_file.h loads and decodes one. */
typedef struct {
    const char *path;
    FILE *messages;
    char *text;    /* UTF-8 with LF line ends, ended by its only NUL; the owner frees it */
    size_t length; /* without the NUL */
    /* If set, it gets the parts of each message, and nothing is printed. */
    void (*receive)(void *context, const char *kind, size_t line, const char *text);
    void *context;
} dw_text_file;

/* Print "path:line: error: ..." or a warning; line 0 means the whole file. dw_refuse is false. */
__attribute__((format(printf, 4, 5))) void dw_report(const dw_text_file *self, const char *kind,
                                                     size_t line, const char *format, ...);
#define dw_warn(self, ...) dw_report(self, "warning", __VA_ARGS__)
#define dw_refuse(self, ...) (dw_report(self, "error", __VA_ARGS__), false)

#endif
