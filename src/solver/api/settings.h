/* The kind of problem that settings describe, their defaults, and which contradict each other. */
#ifndef DW_API_SETTINGS_H
#define DW_API_SETTINGS_H

#include "solver/sum/kind.h"

/* The list of kinds.def. It ends with NULL. */
extern const dw_kind *const dw_kinds[];

/* For an orbit of eccentricity e. */
const dw_kind *dw_kind_of(const dw_settings *settings, double e);

/* The caller's settings, with defaults for the members that they lack. NULL gives the defaults. */
dw_settings dw_settings_from(const dw_settings *settings, size_t size);

/* Sets what naming these parameters implies, unless the user has `named` that setting too:
 * beta_cool implies the gas. Returns `named` with those settings added. Both are sets of bits, as
 * in fields.h. */
unsigned dw_imply_settings(dw_settings *settings, unsigned named, unsigned parameters);

/* dw_complete_settings, for any kind. It refuses settings that do not suit the kind. */
dw_code dw_suit_settings(dw_settings *settings, const dw_kind *kind, unsigned given,
                         dw_message *why);

/* Whether the settings are within their limits, and suit each other on a circular orbit. */
dw_code dw_check_settings(const dw_settings *settings, dw_message *why);

/* Whether such settings suit a kind. */
dw_code dw_check_kind(const dw_settings *settings, const dw_kind *kind, dw_message *why);

#endif
