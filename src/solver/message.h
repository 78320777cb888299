/* The reason for refusing a call. */
#ifndef DW_SOLVER_MESSAGE_H
#define DW_SOLVER_MESSAGE_H

#include <diskwake/diskwake.h>

#include <stdarg.h>
#include <stdio.h>

/* Writes it to *why, unless that is NULL, and returns DW_BAD_INPUT. */
__attribute__((format(printf, 2, 3))) static inline dw_code dw_bad_input(dw_message *why,
                                                                         const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    if (why)
        (void)vsnprintf(why->text, sizeof why->text, format, arguments);
    va_end(arguments);
    return DW_BAD_INPUT;
}

#endif
