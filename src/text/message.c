#include "text/message.h"

#include <stdarg.h>
#include <string.h>

dw_message dw_format(const char *format, ...) {
    dw_message message;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(message.text, sizeof message.text, format, arguments);
    va_end(arguments);
    return message;
}

void dw_list_add(dw_message *list, const char *separator, const char *word) {
    const size_t used = strlen(list->text);
    (void)snprintf(list->text + used, sizeof list->text - used, "%s%s", used ? separator : "",
                   word);
}

void dw_report(const dw_text_file *self, const char *kind, size_t line, const char *format, ...) {
    char text[1024];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    if (self->receive)
        self->receive(self->context, kind, line, text);
    else if (line)
        (void)fprintf(self->messages, "%s:%zu: %s: %s\n", self->path, line, kind, text);
    else
        (void)fprintf(self->messages, "%s: %s: %s\n", self->path, kind, text);
}
