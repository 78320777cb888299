/* Which parameters describe a disk, for each kind of background and gas. */
#include "physics/background/background.h"
#include "physics/gas/gas.h"
#include "physics/make_model.h"
#include "solver/api/settings.h"
#include "solver/api/solver.h"
#include "solver/message.h"

#include <diskwake/fields.h>

/* Sets of parameters. Each is a double, so its offset gives its place in DW_DISK_FIELDS. */
#define PLACE(member) (offsetof(dw_disk, member) / sizeof(double))
#define ONLY(member) (1U << PLACE(member))
#define THICKNESS (ONLY(h0) | ONLY(mdot))
#define SLOPES (ONLY(p) | ONLY(q))

static const struct {
    unsigned unread;  /* the background fixes these, or lacks them */
    unsigned either;  /* exactly one of these is given */
    const char *cure; /* for one that is unread */
} rules[] = {
    [DW_BY_SLOPES] = {ONLY(mdot), 0, "give h0, or choose background alpha_disk or beta_disk"},
    [DW_BY_ACCRETION] = {SLOPES, THICKNESS, "leave it out; the result has its value at the orbit"},
    [DW_BY_TABLE] = {SLOPES | THICKNESS, 0, "leave it out; the table gives the whole disk"},
};

/* h0 and mdot agree if they are this close. */
#define AGREEMENT 1e-9

static bool cools(const dw_settings *settings) {
    return dw_gas_law_at(settings->thermodynamics)->has_cooling_time;
}

static unsigned unread_by(const dw_settings *settings) {
    return rules[dw_background_type_at(settings->background)->given_by].unread |
           (dw_kind_of(settings, 0)->has_thickness ? ONLY(b) : 0) |
           (cools(settings) ? 0 : ONLY(beta_cool));
}

static dw_code refuse_cooling_time(const dw_settings *settings, dw_message *why) {
    return dw_bad_input(
        why,
        "beta_cool is no parameter of thermodynamics %s: leave it out, or choose "
        "thermodynamics cooling, which lies between adiabatic and "
        "locally_isothermal, for a circular orbit in two dimensions",
        dw_field_named(DW_SETTING_FIELDS, "thermodynamics")->names[settings->thermodynamics]);
}

unsigned dw_imply_settings(dw_settings *settings, unsigned named, unsigned parameters) {
    const dw_field *gas = dw_field_named(DW_SETTING_FIELDS, "thermodynamics");
    const unsigned bit = 1U << (gas - dw_fields(DW_SETTING_FIELDS, 0));
    if (!(parameters & ONLY(beta_cool)) || named & bit)
        return named;
    settings->thermodynamics = DW_COOLING;
    return named | bit;
}

/* *wrong receives the place of the parameter at fault. */
static dw_code check_given(const dw_settings *settings, unsigned given, size_t *wrong,
                           dw_message *why) {
    *wrong = PLACE(b);
    if (dw_kind_of(settings, 0)->has_thickness && given & ONLY(b))
        return dw_bad_input(why, "b is no parameter in three dimensions, which need no softening: "
                                 "leave it out, or choose dimensions 2");
    *wrong = 0;
    const dw_field *setting = dw_field_named(DW_SETTING_FIELDS, "background"), *field = NULL;
    if (dw_field_check(setting, settings->background, why) != DW_SUCCESS ||
        dw_field_check(dw_field_named(DW_SETTING_FIELDS, "thermodynamics"),
                       settings->thermodynamics, why) != DW_SUCCESS)
        return DW_BAD_INPUT;
    *wrong = PLACE(beta_cool);
    if (!cools(settings) && given & ONLY(beta_cool))
        return refuse_cooling_time(settings, why);
    const char *name = setting->names[settings->background];
    const dw_description given_by = dw_background_type_at(settings->background)->given_by;
    const unsigned unread = unread_by(settings), either = rules[given_by].either;

    for (*wrong = 0; (field = dw_fields(DW_DISK_FIELDS, *wrong)); ++*wrong)
        if ((given & unread) >> *wrong & 1)
            return dw_bad_input(why, "%s is no parameter of background %s: %s", field->name, name,
                                rules[given_by].cure);
    for (*wrong = 0; (field = dw_fields(DW_DISK_FIELDS, *wrong)); ++*wrong)
        if (!((given | unread | either) >> *wrong & 1) && isnan(field->fallback))
            return dw_bad_input(why, "%s is missing: give it a value (%s)", field->name,
                                field->meaning);
    *wrong = PLACE(mdot);
    if (either && ((given & either) == 0 || (given & either) == either))
        return dw_bad_input(why, "%s: give background %s one of them",
                            given & either ? "mdot and h0 are both given, but each fixes the other"
                                           : "mdot and h0 are both missing",
                            name);
    return DW_SUCCESS;
}

dw_code dw_check_parameters_sized(const dw_settings *settings, size_t size, unsigned given,
                                  size_t *wrong, dw_message *why) {
    const dw_settings ours = dw_settings_from(settings, size);
    size_t place = 0;
    const dw_code code = check_given(&ours, given, &place, why);
    if (code != DW_SUCCESS && wrong)
        *wrong = place;
    return code;
}

static bool is_given(double value) {
    return value != 0 && !isnan(value);
}

/* For a disk with both h0 and mdot, as dw_complete_disk leaves it. */
static dw_code check_agreement(dw_disk disk, const dw_settings *settings, dw_message *why) {
    const double h0 = disk.h0;
    disk.h0 = NAN;
    const double expected = dw_model_of(&disk, settings, NULL, false).disk.h0;
    if (fabs(h0 - expected) <= AGREEMENT * expected)
        return DW_SUCCESS;
    return dw_bad_input(why,
                        "h0 = %.9g does not agree with mdot = %.9g, which gives %.9g: set one to 0",
                        h0, disk.mdot, expected);
}

dw_code dw_check_disk(const dw_disk *disk, const dw_settings *settings, const dw_disk_table *table,
                      dw_message *why) {
    const dw_description given_by = dw_background_type_at(settings->background)->given_by;
    if (given_by == DW_BY_TABLE && !table)
        return dw_bad_input(why, "background table has no table: call dw_solver_set_table");
    if (!cools(settings) && is_given(disk->beta_cool))
        return refuse_cooling_time(settings, why);
    unsigned unchecked = unread_by(settings) | (disk->b == DW_MATCHED_SOFTENING ? ONLY(b) : 0);
    if (rules[given_by].either)
        unchecked |= !is_given(disk->h0)     ? ONLY(h0)
                     : !is_given(disk->mdot) ? ONLY(mdot)
                                             : THICKNESS;

    const dw_field *field = NULL;
    for (size_t i = 0; (field = dw_fields(DW_DISK_FIELDS, i)); i++)
        if (!(unchecked >> i & 1) &&
            dw_field_check(field, dw_field_get(field, disk), why) != DW_SUCCESS)
            return DW_BAD_INPUT;
    if (dw_check_kind(settings, dw_kind_of(settings, disk->e), why) != DW_SUCCESS)
        return DW_BAD_INPUT;
    return (unchecked & rules[given_by].either) == THICKNESS ? check_agreement(*disk, settings, why)
                                                             : DW_SUCCESS;
}
