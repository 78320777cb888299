/* Names and values as people type them, for specs, CSV files and the command line alike.
 * All text is UTF-8, and nothing here depends on the locale. */
#ifndef DW_SURVEY_SPEC_WORDS_H
#define DW_SURVEY_SPEC_WORDS_H

#include "text/message.h"

#include <diskwake/fields.h>

/* Whether `typed` is `name`, apart from letter case, '-' or ' ' for '_', and known synonyms. */
bool dw_is_name(const char *typed, const char *name);

/* The entry of a table that `typed` names, or NULL. */
const dw_field *dw_find_field(dw_table table, const char *typed);

/* The search for what a misspelt word meant. Set `typed`, offer each name, then read `nearest`,
 * which stays NULL unless some name is close. */
typedef struct {
    const char *typed;
    const char *nearest;
    size_t distance;
} dw_guess;

void dw_guess_offer(dw_guess *guess, const char *name);

/* Reads a value of *field and checks its limits. On failure *why gives the fault and the cure. */
bool dw_parse_field(const dw_field *field, const char *text, double *value, dw_message *why);

/* Whether a valid value is probably a mistake; if so, *why says which. */
bool dw_is_suspicious(const dw_field *field, double value, dw_message *why);

/* The names of a choice, joined by `separator`. */
dw_message dw_list_choices(const dw_field *field, const char *separator);

#endif
