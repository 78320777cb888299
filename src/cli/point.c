/* diskwake point: the torque of one disk, as text or JSON. */
#include "cli/commands.h"
#include "cli/one_disk.h"
#include "io/columns.h"
#include "io/memory.h"
#include "solver/api/settings.h"

#include <math.h>
#include <stdlib.h>

enum { NAME_WIDTH = 20, VALUE_WIDTH = 24 };

typedef struct {
    dw_disk disk;
    dw_settings settings;
    dw_result result;
    dw_mode *modes;
    size_t mode_count;
} point;

static const dw_kind *kind_of(const point *self) {
    return dw_kind_of(&self->settings, self->disk.e);
}

/* The text leaves out the softening and the parts of the torque, where the problem has none. */
static bool is_shown(const point *self, const dw_field *field) {
    const bool is_parameter = field == dw_field_named(DW_DISK_FIELDS, field->name);
    return !field->only_in_2d ||
           (is_parameter ? !kind_of(self)->has_thickness : kind_of(self)->has_parts);
}

/* In the order of a survey's columns. */
static void print_lines(const point *self) {
    const dw_result_row row = {.disk = self->disk, .result = self->result};
    const dw_row_layout *layout = dw_row_layout_of(DW_RESULT_ROWS);
    for (size_t c = 0; c < layout->column_count; c++) {
        const dw_field *field = layout->columns[c].field;
        if (!is_shown(self, field))
            continue;
        const dw_message value =
            dw_value_text(field, (const char *)&row + layout->columns[c].holder);
        if (*field->unit)
            printf("%-*s %-*s %s\n", NAME_WIDTH, field->name, VALUE_WIDTH, value.text, field->unit);
        else
            printf("%-*s %s\n", NAME_WIDTH, field->name, *value.text ? value.text : "none");
    }
}

/* One mode in columns, or their names if `mode` is NULL. The other columns add nothing for a
 * circular orbit: n and radial are 0, and power equals torque. */
static void print_mode(const point *self, const dw_mode *mode) {
    static const char *const without_n[] = {
        "m", "torque", "torque_inner", "torque_outer", "torque_error", NULL};
    static const char *const with_n[] = {"m",     "n",      "torque",       "torque_error",
                                         "power", "radial", "radial_error", NULL};
    const char *const *names = kind_of(self)->has_radial_harmonics ? with_n : without_n;
    for (size_t i = 0; names[i]; i++) {
        const dw_field *field = dw_field_named(DW_MODE_FIELDS, names[i]);
        const int width = field->type == DW_REAL ? VALUE_WIDTH : 6;
        if (is_shown(self, field))
            printf("%s%*s", i ? " " : "", width,
                   mode ? dw_value_text(field, mode).text : field->name);
    }
    putchar('\n');
}

static void print_text(const point *self) {
    print_lines(self);
    if (!self->mode_count)
        return;
    putchar('\n');
    print_mode(self, NULL);
    for (size_t i = 0; i < self->mode_count; i++)
        print_mode(self, &self->modes[i]);
}

/* JSON has no NaN, so a missing number is null. No name or choice needs escaping. */
static void print_members(dw_table table, const void *record, const char *separator) {
    const dw_field *field = NULL;
    for (size_t i = 0; (field = dw_fields(table, i)); i++) {
        const double value = dw_field_get(field, record);
        const dw_message cell = dw_value_text(field, record);
        const bool is_word = field->names || (field->type == DW_AUTO_INTEGER && value == 0);
        const char *quote = is_word ? "\"" : "";
        printf("%s\"%s\": %s%s%s", i ? separator : "", field->name, quote,
               isfinite(value) ? cell.text : "null", quote);
    }
}

static void print_json(const point *self) {
    printf("{\n  ");
    print_members(DW_DISK_FIELDS, &self->disk, ",\n  ");
    printf(",\n  ");
    print_members(DW_RESULT_FIELDS, &self->result, ",\n  ");
    printf(",\n  \"version\": \"%s\",\n  \"settings\": {\n    ", dw_version());
    print_members(DW_SETTING_FIELDS, &self->settings, ",\n    ");
    printf("\n  }");
    if (self->settings.modes) {
        printf(",\n  \"spectrum\": [");
        for (size_t i = 0; i < self->mode_count; i++) {
            printf("%s\n    {", i ? "," : "");
            print_members(DW_MODE_FIELDS, &self->modes[i], ", ");
            putchar('}');
        }
        printf("\n  ]");
    }
    printf("\n}\n");
}

static bool solve(point *self, const char *table, dw_error *error) {
    const dw_disk given = self->disk;
    dw_one_disk disk;
    const bool ok = dw_one_disk_start(&disk, &self->settings, table, &DW_ALONE, error) &&
                    dw_one_disk_solve(&disk, "point", &self->disk, &self->result, error);
    if (ok) {
        self->mode_count = self->settings.modes ? (size_t)self->result.modes : 0;
        self->modes = dw_must_alloc(self->mode_count, sizeof *self->modes);
        (void)dw_summed_modes(disk.solver, self->modes, self->mode_count);
        dw_print_notes("point", disk.solver, &given, &self->result);
    }
    dw_one_disk_free(&disk);
    return ok;
}

int dw_command_point(int argc, char **argv) {
    point self = {0};
    const char *json = NULL;
    const char *table = NULL;
    const dw_usage usage = {
        .command = "point",
        .synopsis = DW_DISK_SYNOPSIS " [OPTION]...",
        .about =
            "Compute the torque on one disk, and print the row that a survey would hold.\n"
            "Torques are in Gamma0 = Sigma a^4 Omega^2 (mu/M)^2 / h0^2, where mu is the\n"
            "mass of the secondary. h0, p, q and mdot are the values at the orbit.\n" DW_DISK_ABOUT
            "\nWith --dimensions 3 there is no --b, and the defaults are --field covariant,\n"
            "--thermodynamics locally_isothermal and --tolerance 0.01. The torque is not\n"
            "divided into parts, so only --json prints the columns of the parts. For\n"
            "--thermodynamics adiabatic, --gamma may be up to 5/3.\n"
            "\n--beta-cool is for a circular orbit in two dimensions.\n"
            "\nWith --e above 0 the defaults are --field covariant and --tolerance 1e-4. The\n"
            "torque has no parts either, and --modes prints each mode (m, n).\n",
        .examples =
            "  diskwake point --a 15 --chi 0 --h0 0.05 --p 0 --q 0\n"
            "  diskwake point --a 12 --chi -0.9 --h0 0.03 --p 1.5 --q 1 --modes --json\n"
            "  diskwake point --a 25 --chi 0 --h0 0.05 --p 0 --q 0 --gravity newtonian\n"
            "  diskwake point --a-over-isco 8 --chi 0.9 --background alpha_disk --mdot 1\n"
            "  diskwake point --a 10 --chi 0 --h0 0.05 --p 0 --q 0 --dimensions 3\n"
            "  diskwake point --a 15 --chi 0 --h0 0.05 --p 0 --q 1 --gamma 4/3 --beta-cool 10\n"
            "  diskwake point --a 15 --chi 0 --h0 0.05 --p 0 --q 0 --e 0.05\n",
        .options =
            (const dw_option[]){
                {.name = "json", .meaning = "print one JSON object", .given = &json},
                DW_TABLE_OPTION(&table),
                {0},
            },
        .disk = &self.disk,
        .settings = &self.settings,
        .table = &table,
    };
    const int status = dw_parse_options(&usage, argc, argv, NULL);
    if (status != DW_PROCEED)
        return status;
    dw_error error = {0};
    if (solve(&self, table, &error))
        (json ? print_json : print_text)(&self);
    free(self.modes);
    return dw_exit_for(usage.command, &error, true);
}
