#include "io/error.h"

#include <stdarg.h>
#include <stdio.h>

static void set(dw_error *error, bool bad_input, const char *format, va_list arguments) {
    if (dw_error_is_set(error))
        return;
    error->bad_input = bad_input;
    (void)vsnprintf(error->text, sizeof error->text, format, arguments);
}

bool dw_error_fail(dw_error *error, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    set(error, false, format, arguments);
    va_end(arguments);
    return false;
}

bool dw_error_refuse(dw_error *error, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    set(error, true, format, arguments);
    va_end(arguments);
    return false;
}

bool dw_error_reported(dw_error *error) {
    if (!dw_error_is_set(error))
        error->bad_input = true;
    return false;
}
