/* What a model asks of the user, in specs and on the command line alike: its parameters, and the
 * table of its background. The rule for the parameters is the library's dw_check_parameters. */
#ifndef DW_SURVEY_SPEC_BACKGROUND_H
#define DW_SURVEY_SPEC_BACKGROUND_H

#include <diskwake/fields.h>

#include <stdbool.h>

/* A user may give this in place of a. The radius is its value times dw_isco(chi). */
extern const dw_field dw_a_over_isco;

/* Whether that radius is within the limits of a. If not, *why explains. */
bool dw_check_a_over_isco(double ratio, double chi, dw_message *why);

/* Whether a user may give parameter `index` of DW_DISK_FIELDS. If not, *why (or NULL) explains. */
bool dw_model_takes(const dw_settings *settings, size_t index, dw_message *why);

/* The value of that parameter if the user does not give it: its default, or NaN if it has none or
 * is no parameter of this model. */
double dw_parameter_default(const dw_settings *settings, size_t index);

typedef struct {
    dw_message missing; /* the parameters that must be added, such as "chi, mdot or h0"; or "" */
    dw_message why;     /* why parameter `wrong` must be removed; or "" */
    size_t wrong;
} dw_parameter_faults;

/* Gives a parameter's name as the user must type it. */
typedef dw_message dw_spelling(const char *name);

/* Judges a set of parameters, with bit i for entry i of DW_DISK_FIELDS. `spell` gives the names in
 * `missing`, or is NULL to keep them. */
dw_parameter_faults dw_judge_parameters(const dw_settings *settings, unsigned given,
                                        dw_spelling *spell);

/* A table chooses its background, unless the user has `named` one. False if a table and the
 * background contradict each other. `example` shows how to name a table. */
bool dw_choose_background(dw_settings *settings, bool named, bool has_table, const char *example,
                          dw_message *why);

#endif
