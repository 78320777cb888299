#include "survey/spec/disk_file.h"

#include "io/memory.h"
#include "survey/spec/ecsv.h"
#include "survey/spec/spec.h"
#include "survey/spec/words.h"

#include <errno.h>
#include <gsl/gsl_const_mksa.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { R_COLUMN, DENSITY_COLUMN, THICKNESS_COLUMN, COLUMNS };

typedef struct {
    const dw_text_column *text;
    const char *name; /* our name for it, such as "aspect_ratio" for H/r */
    double divisor;   /* turns the file's values into M or c */
} disk_column;

#define EXAMPLE "r,surface_density,aspect_ratio"
#define LIST(...)                                                                                  \
    (const char *const[]) {                                                                        \
        __VA_ARGS__, NULL                                                                          \
    }
#define C GSL_CONST_MKSA_SPEED_OF_LIGHT

/* The keys of the columns for src/text. */
enum { RADIUS, DENSITY, SOUND_SPEED, ASPECT_RATIO, QUANTITIES };

static const struct {
    int column;
    const char *const *names; /* the first is our own */
    const char *unit_cure;
} quantities[QUANTITIES] = {
    [RADIUS] = {R_COLUMN, LIST("r", "radius"),
                "give it in M, which is GM/c^2. diskwake.astro can convert a table if you give it "
                "the black hole's mass"},
    [DENSITY] = {DENSITY_COLUMN, LIST("surface_density", "surfacedensity", "sigma", "Σ", "σ"),
                 "give the mass per area in any unit, and not its logarithm"},
    [SOUND_SPEED] = {THICKNESS_COLUMN, LIST("sound_speed", "soundspeed", "cs", "c_s"),
                     "give it in c, m/s, cm/s or km/s"},
    [ASPECT_RATIO] = {THICKNESS_COLUMN,
                      LIST("aspect_ratio", "aspectratio", "h/r", "h_over_r", "h0"),
                      "give H/r as a pure number"},
};

/* The units that can be converted without the black hole's mass. Letter case counts: m is not M. */
static const struct {
    int quantity;
    double divisor;
    const char *const *spellings;
} units[] = {
    {RADIUS, 1, LIST("M", "Rg", "rg", "RG", "GM/c2", "GM/c²", "Rg=GM/c2", "Rg=GMSMBH/c2")},
    {RADIUS, 0.5, LIST("Rs", "rs", "RS", "Rsch", "rsch", "2GM/c2", "2GM/c²")},
    {SOUND_SPEED, 1, LIST("c")},
    {SOUND_SPEED, C, LIST("m/s", "m s-1")},
    {SOUND_SPEED, 100 * C, LIST("cm/s", "cm s-1")},
    {SOUND_SPEED, C / 1000, LIST("km/s", "km s-1")},
    {ASPECT_RATIO, 1, LIST("H/r", "H/R", "h/r", "H/radius")},
};

/* The surface density may be in any unit, but a logarithm or a mass per volume is another profile.
 */
static bool suits_surface_density(const char *unit) {
    static const char *const wrong[] = {"log", "dex", "ln(", "ln ", "lg",   "mag", "m3",
                                        "m-3", "m³",  "m⁻³", "pc3", "pc-3", "/cc"};
    dw_message plain = {""}; /* in lower case, and without the marks of a power */
    for (char *to = plain.text; *unit; unit++)
        if (!strchr("^*{}", *unit))
            *to++ = (char)(*unit >= 'A' && *unit <= 'Z' ? *unit - 'A' + 'a' : *unit);
    for (size_t i = 0; i < sizeof wrong / sizeof *wrong; i++)
        if (strstr(plain.text, wrong[i]))
            return false;
    return strcmp(plain.text, "ln") != 0;
}

/* As in disk_column, or 0 if the quantity cannot have this unit. */
static double divisor_of(int quantity, const char *unit) {
    if (!*unit || quantity == DENSITY)
        return suits_surface_density(unit) ? 1 : 0;
    for (size_t i = 0; i < sizeof units / sizeof *units; i++)
        for (const char *const *spelling = units[i].spellings; *spelling; spelling++)
            if (units[i].quantity == quantity && dw_same_unit(unit, *spelling))
                return units[i].divisor;
    return 0;
}

/* It takes a column in any unit, so that a wrong unit is refused by name. */
static int find_quantity(void *context, const char *typed, const char *unit) {
    (void)context, (void)unit;
    for (int quantity = 0; quantity < QUANTITIES; quantity++)
        for (const char *const *name = quantities[quantity].names; *name; name++)
            if (dw_is_name(typed, *name))
                return quantity;
    return DW_UNKNOWN_COLUMN;
}

static dw_message label_of(const dw_text_table *text, const dw_text_column *column) {
    return dw_cell_string(text->labels.cells[column->label]);
}

static void report_missing(const dw_text_table *text, int which) {
    static const char *const wanted[COLUMNS] = {"r", "surface_density",
                                                "sound_speed or aspect_ratio"};
    dw_message labels = {""};
    for (size_t i = 0; i < text->labels.filled; i++)
        dw_list_add(&labels, ", ", dw_cell_string(text->labels.cells[i]).text);
    dw_report(text->file, "error", text->layout.header.line,
              "no column is named %s in '%s': a disk table needs three, as in '" EXAMPLE "'",
              wanted[which], labels.text);
}

/* A column in a unit that we cannot convert may stand beside one that we can, as r [pc] by r [M].
 */
static bool choose(const dw_text_table *text, int which, disk_column *chosen) {
    const dw_text_column *unusable = NULL;
    *chosen = (disk_column){0};
    for (size_t i = 0; i < text->column_count; i++) {
        const dw_text_column *column = &text->columns[i];
        if (quantities[column->key].column != which)
            continue;
        const double divisor = divisor_of(column->key, column->unit.text);
        if (divisor == 0)
            unusable = column;
        else if (!chosen->text)
            *chosen = (disk_column){column, quantities[column->key].names[0], divisor};
        else
            return dw_refuse(text->file, text->layout.header.line,
                             "'%.40s' and '%.40s' give the same quantity: keep one, and remove or "
                             "rename the other",
                             label_of(text, chosen->text).text, label_of(text, column).text);
    }
    if (chosen->text)
        return true;
    if (!unusable) {
        report_missing(text, which);
        return false;
    }
    return dw_refuse(text->file, unusable->unit_line, "%s cannot be in '%.40s': %s",
                     quantities[unusable->key].names[0], unusable->unit.text,
                     quantities[unusable->key].unit_cure);
}

/* Steps to the next word of this line. It is empty at the line's end. */
static dw_message next_word(const char **at) {
    *at += strspn(*at, " \t#%!,;:.=()[]{}\"'");
    const size_t length = strcspn(*at, " \t,;:.=()[]{}\"'\n");
    *at += length;
    return dw_cell_string((dw_csv_cell){*at - length, length, false});
}

/* The unit after a name in a sentence, as in "r is in units of Rs" and "r [pc]", or else "". */
static dw_message unit_in_sentence(const char *at) {
    static const char *const fillers[] = {"is", "are", "given", "measured", "unit", "units", "of"};
    bool announced = strchr("[({", at[strspn(at, " :")]) != NULL;
    for (;;) {
        const dw_message word = next_word(&at);
        bool is_filler = dw_is_name(word.text, "in");
        announced |= is_filler;
        for (size_t i = 0; i < sizeof fillers / sizeof *fillers; i++)
            is_filler |= dw_is_name(word.text, fillers[i]);
        if (is_filler)
            continue;
        const bool is_unit =
            dw_looks_like_unit(word.text) || dw_is_name(word.text, "Schwarzschild");
        return announced && is_unit ? word : (dw_message){""};
    }
}

/* A column without a unit is taken to be in M or c, so no line above the header may say otherwise.
 * Such a line is not used as the unit, since it may speak of something else. */
static bool check_sentences(const dw_text_table *text, const disk_column *column) {
    const int key = column->text->key;
    if (*column->text->unit.text || (key != RADIUS && key != SOUND_SPEED))
        return true;
    dw_csv_cursor line = {text->file->text, 1};
    for (; line.text < text->layout.header.text; dw_csv_skip_line(&line)) {
        dw_message word;
        for (const char *at = line.text; *(word = next_word(&at)).text;) {
            if (find_quantity(NULL, word.text, "") != key &&
                !dw_is_name(word.text, key == RADIUS ? "radii" : "speed"))
                continue;
            const dw_message unit = unit_in_sentence(at);
            if (divisor_of(key, unit.text) != 1)
                return dw_refuse(text->file, line.line,
                                 "this line gives %s in '%.40s', but its column has no unit: write "
                                 "the unit in the header, in brackets after the name",
                                 column->name, unit.text);
        }
    }
    return true;
}

/* Opens *text on a decoded file, and chooses the three columns. It refuses a file in which one of
 * them is missing, is given twice, or has a unit that cannot be converted. */
static bool find_columns(dw_text_table *text, const dw_text_file *file,
                         disk_column columns[COLUMNS]) {
    static const dw_text_schema schema = {find_quantity, NULL, EXAMPLE, dw_take_ecsv_units};
    if (!dw_text_table_open(text, file, &schema))
        return false;
    for (int which = 0; which < COLUMNS; which++)
        if (!choose(text, which, &columns[which]) || !check_sentences(text, &columns[which]))
            return false;
    return true;
}

typedef struct {
    dw_text_table text;
    disk_column columns[COLUMNS];
    dw_disk_rows *disk;
    size_t *lines; /* of each row */
    size_t row_capacity, line_capacity;
} disk_reader;

dw_message dw_disk_file_unloadable(const char *path, int cause) {
    if (cause == EFBIG)
        return dw_format("%.150s is larger than the limit of %d MiB: remove rows or unused columns",
                         path, DW_MOST_CSV_BYTES / DW_MIB);
    return dw_format("cannot read the disk table %.150s: %s", path, strerror(cause));
}

static bool read_number(disk_reader *self, int which, double *value) {
    const disk_column *column = &self->columns[which];
    const double largest = which == THICKNESS_COLUMN ? column->divisor : INFINITY;
    dw_message cell;
    if (!dw_text_table_number(&self->text, column->text, largest, &cell))
        return false;
    if (!dw_parse_number(cell.text, value))
        return dw_refuse(self->text.file, self->text.line,
                         "%s = '%.40s' is not a number: write a finite number with no unit, or "
                         "remove the row",
                         column->name, cell.text);
    *value /= column->divisor;
    return true;
}

static bool add_row(disk_reader *self) {
    dw_disk_rows *disk = self->disk;
    if (disk->count == DW_MOST_DISK_ROWS)
        return dw_refuse(self->text.file, self->text.line,
                         "the table passes the limit of %d rows here: use fewer radii",
                         DW_MOST_DISK_ROWS);
    dw_disk_row row;
    if (!read_number(self, R_COLUMN, &row.r) ||
        !read_number(self, DENSITY_COLUMN, &row.surface_density) ||
        !read_number(self, THICKNESS_COLUMN, &row.thickness))
        return false;
    disk->rows = dw_must_grow(disk->rows, &self->row_capacity, disk->count + 1, sizeof row);
    self->lines = dw_must_grow(self->lines, &self->line_capacity, disk->count + 1, sizeof(size_t));
    self->lines[disk->count] = self->text.line;
    disk->rows[disk->count++] = row;
    return true;
}

static bool read_rows(disk_reader *self) {
    dw_text_step step = DW_TEXT_ROW;
    while ((step = dw_text_table_next(&self->text)) == DW_TEXT_ROW)
        if (!add_row(self))
            return false;
    return step == DW_TEXT_END;
}

static bool smooth(const disk_reader *self, dw_disk_table **table) {
    size_t bad_row = SIZE_MAX;
    dw_message why;
    if (dw_disk_rows_smooth(self->disk, table, &bad_row, &why) == DW_SUCCESS)
        return true;
    const size_t line =
        bad_row < self->disk->count ? self->lines[bad_row] : self->text.layout.header.line;
    return dw_refuse(self->text.file, line, "%s", why.text);
}

/* The order of the rows must not change a survey's identity. The smoothed table is the same for
 * both orders. */
static void put_in_ascending_order(dw_disk_rows *disk) {
    dw_disk_row *first = disk->rows, *last = first + disk->count - 1;
    if (first->r < last->r)
        return;
    for (; first < last; first++, last--) {
        const dw_disk_row swapped = *first;
        *first = *last;
        *last = swapped;
    }
}

bool dw_disk_file_read(dw_text_file *file, dw_disk_rows *rows, dw_disk_table **table) {
    *rows = (dw_disk_rows){0};
    *table = NULL;
    disk_reader self = {.disk = rows};
    if (!dw_text_file_decode(file) || !find_columns(&self.text, file, self.columns))
        return false;
    const bool has_speed = !strcmp(self.columns[THICKNESS_COLUMN].name, "sound_speed");
    rows->thickness = has_speed ? DW_SOUND_SPEED : DW_ASPECT_RATIO;
    rows->density_unit = self.columns[DENSITY_COLUMN].text->unit;
    const bool ok = read_rows(&self) && smooth(&self, table);
    if (ok)
        put_in_ascending_order(rows);
    free(self.lines);
    return ok;
}
