#include "solver/api/settings.h"

#include "physics/background/background.h"
#include "physics/gas/gas.h"

#include <diskwake/fields.h>

#include <stdio.h>
#include <string.h>

#define TOLERANCE_IN_3D 1e-2
#define ECCENTRIC_TOLERANCE 1e-4

static size_t common_size(size_t size) {
    return size < sizeof(dw_settings) ? size : sizeof(dw_settings);
}

static dw_settings defaults_in(int dimensions) {
    dw_settings defaults = {0};
    const dw_field *field = NULL;
    for (size_t i = 0; (field = dw_fields(DW_SETTING_FIELDS, i)); i++)
        dw_field_set(field, &defaults, field->fallback);
    if (dimensions == 3) {
        defaults.dimensions = 3;
        defaults.field = DW_NEXT_ORDER_FIELD;
        defaults.thermodynamics = DW_LOCALLY_ISOTHERMAL;
        defaults.tolerance = TOLERANCE_IN_3D;
    }
    return defaults;
}

static dw_settings eccentric_defaults(void) {
    dw_settings defaults = defaults_in(2);
    defaults.field = DW_NEXT_ORDER_FIELD;
    defaults.tolerance = ECCENTRIC_TOLERANCE;
    return defaults;
}

static void init(dw_settings *settings, size_t size, dw_settings defaults) {
    memset(settings, 0, size);
    memcpy(settings, &defaults, common_size(size));
}

void dw_settings_init_sized(dw_settings *settings, size_t size) {
    init(settings, size, defaults_in(2));
}

void dw_settings_init_3d_sized(dw_settings *settings, size_t size) {
    init(settings, size, defaults_in(3));
}

void dw_settings_init_eccentric_sized(dw_settings *settings, size_t size) {
    init(settings, size, eccentric_defaults());
}

dw_settings dw_settings_from(const dw_settings *settings, size_t size) {
    dw_settings ours = defaults_in(2);
    if (settings)
        memcpy(&ours, settings, common_size(size));
    /* A program that was written before this setting may leave it at zero. */
    ours.dimensions = ours.dimensions ? ours.dimensions : 2;
    return ours;
}

/* Only the settings whose default depends on the model are touched. */
static dw_settings complete(dw_settings *settings, size_t size, unsigned given, bool eccentric) {
    dw_settings ours = dw_settings_from(settings, size);
    const dw_settings usual = defaults_in(2), special = defaults_in(3);
    const dw_settings suited = eccentric ? eccentric_defaults() : defaults_in(ours.dimensions);
    const dw_field *field = NULL;
    for (size_t i = 0; (field = dw_fields(DW_SETTING_FIELDS, i)); i++)
        if (!(given >> i & 1) && field->offset != offsetof(dw_settings, dimensions) &&
            dw_field_get(field, &usual) != dw_field_get(field, &special))
            dw_field_set(field, &ours, dw_field_get(field, &suited));
    memcpy(settings, &ours, common_size(size));
    return ours;
}

void dw_complete_settings_sized(dw_settings *settings, size_t size, unsigned given) {
    complete(settings, size, given, false);
}

static dw_code verdict(const char *contradiction, dw_message *why) {
    if (contradiction && why)
        (void)snprintf(why->text, sizeof why->text, "%s", contradiction);
    return contradiction ? DW_BAD_INPUT : DW_SUCCESS;
}

static const char *contradiction_with_e(const dw_settings *settings) {
    if (settings->dimensions == 3)
        return "dimensions is 2 for an eccentric orbit: leave dimensions out, or set e to 0";
    if (!dw_has_next_order_field(settings))
        return "field is covariant for an eccentric orbit: choose that field, or set e to 0";
    if (settings->method == DW_MIDPOINT)
        return "method midpoint is only for the paper's circular orbits: choose spectral";
    if (settings->boundary == DW_PAPER)
        return "boundary paper is only for the paper's circular orbits: choose radiative or open";
    return NULL;
}

dw_code dw_check_eccentric_settings(const dw_settings *settings, dw_message *why) {
    return verdict(contradiction_with_e(settings), why);
}

dw_code dw_complete_eccentric_settings_sized(dw_settings *settings, size_t size, unsigned given,
                                             dw_message *why) {
    const dw_settings ours = complete(settings, size, given, true);
    return dw_check_eccentric_settings(&ours, why);
}

static const char *contradiction_in_3d(const dw_settings *settings) {
    if (!dw_has_next_order_field(settings))
        return "field is covariant in three dimensions: leave field out, or choose dimensions 2";
    if (!dw_gas_law_at(settings->thermodynamics)->has_vertical_structure)
        return "thermodynamics is locally_isothermal in three dimensions: leave thermodynamics "
               "out, or choose dimensions 2";
    if (settings->gamma != 1)
        return "gamma is 1 in three dimensions: leave gamma out, or choose dimensions 2";
    if (settings->method == DW_MIDPOINT)
        return "method midpoint is only for the paper's two dimensions: choose spectral";
    if (settings->boundary == DW_PAPER)
        return "boundary paper is only for the paper's two dimensions: leave boundary out";
    return NULL;
}

static const char *contradiction(const dw_settings *settings) {
    if (settings->m_max && settings->m_max < settings->m_min)
        return "m_max is below m_min: raise m_max, or set it to auto";
    if (settings->dimensions == 3 && contradiction_in_3d(settings))
        return contradiction_in_3d(settings);
    const dw_gas_law *gas = dw_gas_law_at(settings->thermodynamics);
    if (gas->without_gamma && settings->gamma != 1)
        return gas->without_gamma;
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
    return verdict(contradiction(settings), why);
}
