/* Why something failed, in words for the user. */
#ifndef DW_IO_ERROR_H
#define DW_IO_ERROR_H

#include <stdbool.h>

/* The program's exit statuses. */
enum { DW_EXIT_DONE = 0, DW_EXIT_FAILED = 1, DW_EXIT_BAD_INPUT = 2, DW_EXIT_RESUMABLE = 75 };

typedef struct {
    bool bad_input;  /* the input is at fault, not the machine */
    char text[2048]; /* empty until something fails */
} dw_error;

/* Keeps the first reason given, and returns false so that callers can `return dw_error_...`. */
__attribute__((format(printf, 3, 4))) bool dw_error_set(dw_error *error, bool bad_input,
                                                        const char *format, ...);
#define dw_error_fail(error, ...) dw_error_set(error, false, __VA_ARGS__)
#define dw_error_refuse(error, ...) dw_error_set(error, true, __VA_ARGS__)

/* For bad input whose reason has been printed already. It leaves the text empty. */
bool dw_error_reported(dw_error *error);

static inline bool dw_error_is_set(const dw_error *error) {
    return error->text[0] != '\0' || error->bad_input;
}

#endif
