/* The parser of a command's arguments. */

#include "cli/commands.h"
#include "solver/api/settings.h"
#include "survey/communicator.h"
#include "survey/spec/background.h"
#include "survey/spec/words.h"

#include <stdarg.h>
#include <string.h>

enum { MOST_FLAGS = 64 };

/* One of the command's own options, or else a field of a record. */
typedef struct {
    const dw_option *option;
    const dw_field *field;
    void *record;
    size_t seen; /* so many times */
} flag;

typedef struct {
    const dw_usage *usage;
    flag flags[MOST_FLAGS];
    size_t count;
} parser;

/* Only MPI knows which processes form one job, so a parallel command starts it to find out. */
static void print_once(const dw_usage *usage, const char *text) {
    const dw_comm comm = usage->parallel ? dw_comm_start() : DW_ALONE;
    if (comm.rank == 0)
        (void)fprintf(stderr, "diskwake %s: %s\n", usage->command, text);
    dw_comm_end(&comm);
}

int dw_usage_error(const dw_usage *usage, const char *format, ...) {
    char text[1024];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    print_once(usage, text);
    return DW_EXIT_BAD_INPUT;
}

static const char *name_of(const flag *entry) {
    return entry->option ? entry->option->name : entry->field->name;
}

/* An option of the command hides a field of the same name. */
static flag *find_flag(parser *self, const char *typed) {
    for (size_t i = 0; i < self->count; i++)
        if (dw_is_name(typed, name_of(&self->flags[i])))
            return &self->flags[i];
    return NULL;
}

static flag *find_letter(parser *self, char letter) {
    for (size_t i = 0; i < self->count; i++)
        if (self->flags[i].option && self->flags[i].option->letter == letter)
            return &self->flags[i];
    return NULL;
}

static void add_fields(parser *self, dw_table table, void *record) {
    const dw_field *field = NULL;
    for (size_t i = 0; record && self->count < MOST_FLAGS && (field = dw_fields(table, i)); i++) {
        dw_field_set(field, record, field->fallback);
        self->flags[self->count++] = (flag){.field = field, .record = record};
    }
}

static void add_disk(parser *self, dw_disk *disk) {
    add_fields(self, DW_DISK_FIELDS, disk);
    if (disk)
        self->flags[self->count++] = (flag){.field = &dw_a_over_isco, .record = disk};
}

static int refuse_unknown(const parser *self, const char *argument, const char *typed) {
    const dw_usage *usage = self->usage;
    dw_guess guess = {.typed = typed};
    dw_guess_offer(&guess, "help");
    for (size_t i = 0; i < self->count; i++)
        dw_guess_offer(&guess, name_of(&self->flags[i]));
    if (!usage->settings && (dw_find_field(DW_SETTING_FIELDS, typed) || dw_is_name(typed, "table")))
        return dw_usage_error(usage, "unknown option %s: a survey takes that setting from its spec",
                              argument);
    if (guess.nearest)
        return dw_usage_error(usage, "unknown option %s: did you mean %s?", argument,
                              dw_flag_name(guess.nearest).text);
    return dw_usage_error(usage, "unknown option %s: see diskwake %s --help", argument,
                          usage->command);
}

static int store(const dw_usage *usage, flag *entry, const char *text) {
    if (entry->seen && !(entry->option && entry->option->occurs == DW_REPEATED))
        return dw_usage_error(usage, "%s is given twice: keep one",
                              dw_flag_name(name_of(entry)).text);
    entry->seen++;
    if (entry->option) {
        entry->option->given[entry->seen - 1] = text ? text : "";
        return DW_PROCEED;
    }
    double value = 1; /* a switch without a value */
    dw_message why;
    if (text && !dw_parse_field(entry->field, text, &value, &why))
        return dw_usage_error(usage, "%s", why.text);
    dw_field_set(entry->field, entry->record, value);
    return DW_PROCEED;
}

/* Reads the flag at argv[*at], and steps *at on if the next argument is its value. */
static int read_flag(parser *self, int argc, char **argv, int *at) {
    const char *argument = argv[*at];
    const bool is_long = argument[1] == '-';
    const char *name = argument + 1 + is_long;
    const int length = (int)strcspn(name, "=");
    const char *value = name[length] ? name + length + 1 : NULL;
    char typed[64];
    (void)snprintf(typed, sizeof typed, "%.*s", length, name);

    flag *entry = is_long ? find_flag(self, typed) : NULL;
    if (!is_long && length == 1)
        entry = find_letter(self, *name);
    if (!entry)
        return refuse_unknown(self, argument, typed);
    const dw_message spelt = dw_flag_name(name_of(entry));
    if (entry->option ? !entry->option->placeholder : entry->field->type == DW_BOOLEAN) {
        if (value && entry->option)
            return dw_usage_error(self->usage, "%s takes no value", spelt.text);
        return store(self->usage, entry, value);
    }
    if (!value && *at + 1 < argc && strncmp(argv[*at + 1], "--", 2) != 0)
        value = argv[++*at];
    if (!value || !*value)
        return dw_usage_error(self->usage, "%s needs a value", spelt.text);
    return store(self->usage, entry, value);
}

/* The fields that the user has named, with bit i for entry i of `table`. */
static unsigned named_fields(parser *self, dw_table table) {
    unsigned named = 0;
    const dw_field *field = NULL;
    for (size_t i = 0; (field = dw_fields(table, i)); i++) {
        const flag *entry = find_flag(self, field->name);
        named |= entry->field && entry->seen ? 1U << i : 0;
    }
    return named;
}

/* --a-over-isco has left its value in the member a. This turns it into a radius. */
static int complete_radius(parser *self) {
    dw_disk *disk = self->usage->disk;
    flag *a = find_flag(self, "a");
    if (!find_flag(self, dw_a_over_isco.name)->seen)
        return DW_PROCEED;
    if (a->seen)
        return dw_usage_error(self->usage, "--a and --a-over-isco both give the radius: keep one");
    a->seen = 1;
    dw_message why;
    if (find_flag(self, "chi")->seen && !dw_check_a_over_isco(disk->a, disk->chi, &why))
        return dw_usage_error(self->usage, "%s", why.text);
    disk->a *= dw_isco(disk->chi);
    return DW_PROCEED;
}

/* Fills in the defaults that depend on the model, checks that the parameters and the table suit it,
 * and lists missing parameters. */
static int complete_disk(parser *self, dw_message *missing) {
    const dw_usage *usage = self->usage;
    dw_message why;
    if (!dw_choose_background(usage->settings, find_flag(self, "background")->seen,
                              *usage->table != NULL, "--table disk.csv", &why))
        return dw_usage_error(usage, "%s", why.text);
    const unsigned given = named_fields(self, DW_DISK_FIELDS);
    const unsigned named =
        dw_imply_settings(usage->settings, named_fields(self, DW_SETTING_FIELDS), given);
    const dw_kind *kind = dw_kind_of(usage->settings, usage->disk->e);
    if (usage->needs_profiles && kind->without_profiles)
        return dw_usage_error(usage,
                              "%s, or use diskwake point --modes for the torque of each mode",
                              kind->without_profiles);
    if (dw_suit_settings(usage->settings, kind, named, &why) != DW_SUCCESS)
        return dw_usage_error(usage, "%s", why.text);
    const dw_field *field = NULL;
    for (size_t i = 0; (field = dw_fields(DW_DISK_FIELDS, i)); i++)
        if (!(given >> i & 1U))
            dw_field_set(field, usage->disk, dw_parameter_default(usage->settings, i));
    const dw_parameter_faults faults = dw_judge_parameters(usage->settings, given, dw_flag_name);
    if (*faults.why.text)
        return dw_usage_error(usage, "%s", faults.why.text);
    if (*faults.missing.text)
        dw_list_add(missing, ", ", faults.missing.text);
    return DW_PROCEED;
}

static int check_complete(parser *self, char **operands, int count) {
    const dw_usage *usage = self->usage;
    const int allowed = usage->operand ? 1 : 0;
    if (count > allowed && !usage->many_operands)
        return dw_usage_error(usage, "unexpected argument '%s'\nUsage: diskwake %s %s",
                              operands[allowed], usage->command, usage->synopsis);
    dw_message missing = {""};
    if (count < allowed)
        dw_list_add(&missing, ", ", usage->operand);
    for (size_t i = 0; i < self->count; i++) {
        const flag *entry = &self->flags[i];
        if (!entry->seen && entry->option && entry->option->occurs == DW_REQUIRED)
            dw_list_add(&missing, ", ", dw_flag_name(name_of(entry)).text);
    }
    if (usage->settings &&
        (complete_radius(self) != DW_PROCEED || complete_disk(self, &missing) != DW_PROCEED))
        return DW_EXIT_BAD_INPUT;
    if (*missing.text)
        return dw_usage_error(usage, "missing %s\nUsage: diskwake %s %s", missing.text,
                              usage->command, usage->synopsis);
    return DW_PROCEED;
}

static bool asks_for_help(int argc, char **argv) {
    for (int i = 1; i < argc && strcmp(argv[i], "--") != 0; i++)
        if (strcmp(argv[i], "--help") == 0 || strcmp(argv[i], "-h") == 0)
            return true;
    return false;
}

int dw_parse_options(const dw_usage *usage, int argc, char **argv, int *operand_count) {
    if (asks_for_help(argc, argv)) {
        dw_print_help(usage, stdout);
        return DW_EXIT_DONE;
    }
    parser self = {.usage = usage};
    for (const dw_option *option = usage->options; option->name; option++)
        self.flags[self.count++].option = option;
    if (usage->settings)
        dw_settings_init(usage->settings);
    add_disk(&self, usage->disk);
    add_fields(&self, DW_SETTING_FIELDS, usage->settings);

    int count = 0;
    int status = DW_PROCEED;
    bool only_operands = false;
    for (int i = 1; i < argc && status == DW_PROCEED; i++) {
        if (only_operands || argv[i][0] != '-' || !argv[i][1])
            argv[++count] = argv[i];
        else if (strcmp(argv[i], "--") == 0)
            only_operands = true;
        else
            status = read_flag(&self, argc, argv, &i);
    }
    if (operand_count)
        *operand_count = count;
    return status == DW_PROCEED ? check_complete(&self, argv + 1, count) : status;
}
