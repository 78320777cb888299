#include "solver/api/settings.h"

#include "physics/background/background.h"
#include "physics/gas/gas.h"
#include "solver/message.h"

#include <diskwake/fields.h>

#include <string.h>

const dw_kind *const dw_kinds[] = {
#define KIND(name) &dw_kind_##name,
#include "solver/kinds.def"
#undef KIND
    NULL};

const dw_kind *dw_kind_of(const dw_settings *settings, double e) {
    const dw_kind *const *kind = dw_kinds;
    while (kind[1] && !(*kind)->describes(settings, e))
        kind++;
    return *kind;
}

static size_t common_size(size_t size) {
    return size < sizeof(dw_settings) ? size : sizeof(dw_settings);
}

dw_settings dw_settings_from(const dw_settings *settings, size_t size) {
    dw_settings ours = {0};
    const dw_field *field = NULL;
    for (size_t i = 0; (field = dw_fields(DW_SETTING_FIELDS, i)); i++)
        dw_field_set(field, &ours, field->fallback);
    if (settings)
        memcpy(&ours, settings, common_size(size));
    /* A program that was written before this setting may leave it at zero. */
    ours.dimensions = ours.dimensions ? ours.dimensions : 2;
    return ours;
}

/* Sets those of a kind's defaults that are not `given`: to its values, or else to the usual ones.
 */
static void set_defaults(dw_settings *settings, const dw_kind *kind, bool usual, unsigned given) {
    for (const dw_default *it = kind->defaults; it->setting; it++) {
        const dw_field *field = dw_field_named(DW_SETTING_FIELDS, it->setting);
        if (!(given >> (field - dw_fields(DW_SETTING_FIELDS, 0)) & 1))
            dw_field_set(field, settings, usual ? field->fallback : it->value);
    }
}

/* Only the settings for which some kind has its own default are touched. */
static void complete(dw_settings *settings, const dw_kind *kind, unsigned given) {
#define KIND(name) set_defaults(settings, &dw_kind_##name, true, given);
#include "solver/kinds.def"
#undef KIND
    set_defaults(settings, kind, false, given);
}

static void init(dw_settings *settings, size_t size, const dw_kind *kind, int dimensions) {
    dw_settings ours = dw_settings_from(NULL, 0);
    ours.dimensions = dimensions;
    complete(&ours, kind, 0);
    memset(settings, 0, size);
    memcpy(settings, &ours, common_size(size));
}

void dw_settings_init_sized(dw_settings *settings, size_t size) {
    init(settings, size, &dw_kind_circular, 2);
}

void dw_settings_init_3d_sized(dw_settings *settings, size_t size) {
    init(settings, size, &dw_kind_three_d, 3);
}

void dw_settings_init_eccentric_sized(dw_settings *settings, size_t size) {
    init(settings, size, &dw_kind_eccentric, 2);
}

dw_code dw_check_kind(const dw_settings *settings, const dw_kind *kind, dw_message *why) {
    if (dw_field_check(dw_field_named(DW_SETTING_FIELDS, "thermodynamics"),
                       settings->thermodynamics, why) != DW_SUCCESS)
        return DW_BAD_INPUT;
    if (dw_gas_law_at(settings->thermodynamics)->has_cooling_time && !kind->serves_cooling)
        return dw_bad_input(why,
                            "thermodynamics cooling, which beta_cool implies, is only for "
                            "circular orbits in two dimensions: leave out beta_cool, and choose "
                            "one of its limits, adiabatic or locally_isothermal");
    const char *reason = kind->contradiction ? kind->contradiction(settings) : NULL;
    return reason ? dw_bad_input(why, "%s", reason) : DW_SUCCESS;
}

dw_code dw_suit_settings(dw_settings *settings, const dw_kind *kind, unsigned given,
                         dw_message *why) {
    complete(settings, kind, given);
    return dw_check_kind(settings, kind, why);
}

void dw_complete_settings_sized(dw_settings *settings, size_t size, unsigned given) {
    dw_settings ours = dw_settings_from(settings, size);
    complete(&ours, dw_kind_of(&ours, 0), given);
    memcpy(settings, &ours, common_size(size));
}

dw_code dw_complete_eccentric_settings_sized(dw_settings *settings, size_t size, unsigned given,
                                             dw_message *why) {
    dw_settings ours = dw_settings_from(settings, size);
    const dw_code code = dw_suit_settings(&ours, dw_kind_of(&ours, 1), given, why);
    memcpy(settings, &ours, common_size(size));
    return code;
}

static const char *contradiction(const dw_settings *settings) {
    if (settings->m_max && settings->m_max < settings->m_min)
        return "m_max is below m_min: raise m_max, or set it to auto";
    const dw_gas_law *gas = dw_gas_law_at(settings->thermodynamics);
    if (gas->without_gamma && settings->gamma != 1)
        return gas->without_gamma;
    if (gas->has_cooling_time && settings->method == DW_MIDPOINT)
        return "method midpoint has no gas with a cooling time: choose spectral";
    const dw_description given_by = dw_background_type_at(settings->background)->given_by;
    if (given_by == DW_BY_ACCRETION && settings->gravity == DW_NEWTONIAN)
        return "gravity is kerr in a Novikov-Thorne disk: for its Newtonian form, take "
               "background power_law with q = 3 and p = -1.5 (alpha) or 0.6 (beta)";
    if (given_by != DW_BY_SLOPES && settings->method == DW_MIDPOINT)
        return "method midpoint is only for the paper's power law: choose spectral";
    if (given_by != DW_BY_SLOPES && settings->boundary == DW_PAPER)
        return "boundary paper is only for the paper's power law: choose radiative or open";
    return NULL;
}

dw_code dw_check_settings(const dw_settings *settings, dw_message *why) {
    const dw_field *field = NULL;
    for (size_t i = 0; (field = dw_fields(DW_SETTING_FIELDS, i)); i++)
        if (dw_field_check(field, dw_field_get(field, settings), why) != DW_SUCCESS)
            return DW_BAD_INPUT;
    if (dw_check_kind(settings, dw_kind_of(settings, 0), why) != DW_SUCCESS)
        return DW_BAD_INPUT;
    const char *reason = contradiction(settings);
    return reason ? dw_bad_input(why, "%s", reason) : DW_SUCCESS;
}
