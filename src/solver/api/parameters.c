#include "solver/api/parameters.h"

#include "physics/background/background.h"
#include "physics/make_model.h"
#include "solver/api/settings.h"

#include <diskwake/fields.h>

#include <stdio.h>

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

static dw_code blame(size_t place, size_t *wrong) {
    if (wrong)
        *wrong = place;
    return DW_BAD_INPUT;
}

static dw_code check_for_background(int background, unsigned given, size_t *wrong,
                                    dw_message *why) {
    const dw_field *setting = dw_field_named(DW_SETTING_FIELDS, "background"), *field = NULL;
    if (dw_field_check(setting, background, why) != DW_SUCCESS)
        return blame(0, wrong);
    const char *name = setting->names[background];
    const dw_description given_by = dw_background_type_at(background)->given_by;
    const unsigned unread = rules[given_by].unread, either = rules[given_by].either;

    for (size_t i = 0; (field = dw_fields(DW_DISK_FIELDS, i)); i++)
        if ((given & unread) >> i & 1) {
            (void)snprintf(why->text, sizeof why->text, "%s is no parameter of background %s: %s",
                           field->name, name, rules[given_by].cure);
            return blame(i, wrong);
        }
    for (size_t i = 0; (field = dw_fields(DW_DISK_FIELDS, i)); i++)
        if (!((given | unread | either) >> i & 1) && isnan(field->fallback)) {
            (void)snprintf(why->text, sizeof why->text, "%s is missing: give it a value (%s)",
                           field->name, field->meaning);
            return blame(i, wrong);
        }
    if (either && ((given & either) == 0 || (given & either) == either)) {
        (void)snprintf(why->text, sizeof why->text, "%s: give background %s one of them",
                       given & either ? "mdot and h0 are both given, but each fixes the other"
                                      : "mdot and h0 are both missing",
                       name);
        return blame(PLACE(mdot), wrong);
    }
    return DW_SUCCESS;
}

dw_code dw_check_parameters_sized(const dw_settings *settings, size_t size, unsigned given,
                                  size_t *wrong, dw_message *why) {
    dw_message unread;
    why = why ? why : &unread;
    const dw_settings ours = dw_settings_from(settings, size);
    if (!dw_kind_of(&ours, 0)->has_thickness || !(given & ONLY(b)))
        return check_for_background(ours.background, given, wrong, why);
    (void)snprintf(why->text, sizeof why->text,
                   "b is no parameter in three dimensions, which need no softening: leave it out, "
                   "or choose dimensions 2");
    return blame(PLACE(b), wrong);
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
    (void)snprintf(why->text, sizeof why->text,
                   "h0 = %.9g does not agree with mdot = %.9g, which gives %.9g: set one to 0", h0,
                   disk.mdot, expected);
    return DW_BAD_INPUT;
}

dw_code dw_check_disk(const dw_disk *disk, const dw_settings *settings, const dw_disk_table *table,
                      dw_message *why) {
    const dw_description given_by = dw_background_type_at(settings->background)->given_by;
    if (given_by == DW_BY_TABLE && !table) {
        (void)snprintf(why->text, sizeof why->text,
                       "background table has no table: call dw_solver_set_table");
        return DW_BAD_INPUT;
    }
    unsigned unchecked =
        rules[given_by].unread | (dw_kind_of(settings, 0)->has_thickness ? ONLY(b) : 0);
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
