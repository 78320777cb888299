#include "io/error.h"

#include <stdarg.h>
#include <stdio.h>

bool dw_error_set(dw_error *error, bool bad_input, const char *format, ...) {
    if (dw_error_is_set(error))
        return false;
    error->bad_input = bad_input;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(error->text, sizeof error->text, format, arguments);
    va_end(arguments);
    return false;
}

bool dw_error_reported(dw_error *error) {
    if (!dw_error_is_set(error))
        error->bad_input = true;
    return false;
}
