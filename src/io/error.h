/* Why something failed, in words for the user. */
#ifndef DW_IO_ERROR_H
#define DW_IO_ERROR_H

#include <stdbool.h>

typedef struct {
    bool bad_input;  /* the user's doing, not the machine's */
    char text[2048]; /* empty until something fails */
} dw_error;

/* Both keep the first reason given, and return false so that callers can `return dw_error_...`. */
bool dw_error_fail(dw_error *error, const char *format, ...) __attribute__((format(printf, 2, 3)));
bool dw_error_refuse(dw_error *error, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

static inline bool dw_error_is_set(const dw_error *error) {
    return error->text[0] != '\0';
}

#endif
