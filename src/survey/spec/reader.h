/* The reader of a spec. dw_spec_read is its entry, and the rest is what the readers of the sections
 * share. Every function that returns false has printed why. */
#ifndef DW_SURVEY_SPEC_READER_H
#define DW_SURVEY_SPEC_READER_H

#include "io/error.h"
#include "survey/spec/pinned.h"
#include "survey/spec/spec.h"
#include "survey/spec/tree.h"
#include "survey/spec/words.h"

typedef struct {
    const dw_text_file *file;
    size_t line;
} dw_place;

typedef struct {
    dw_spec *spec;
    dw_pinned_spec pinned; /* through which all files are loaded */
    dw_text_file file;
    dw_text_file table;     /* the CSV file of cases, if there is one */
    char *table_path;       /* kept, because messages about later sections may name the file */
    dw_text_file disk_file; /* the file of the disk table, if there is one */
    char *disk_path;
    const dw_disk_rows *known_disk; /* if not NULL, it stands for that file */
    dw_tree tree;
    size_t value_capacity;
    dw_place given[DW_PARAMETERS]; /* where each parameter is named */
    unsigned named_settings; /* the settings that are named or implied, as in dw_imply_settings */
    bool warned_of_value;    /* a suspicious value has been reported */
    bool warned_of_default;  /* the use of a default for an empty cell has been reported */
} dw_reader;

/* Reads and checks the spec or pinned spec at `path`, with the files that it names. Warnings, and
 * the reason for a refusal (file, line and cure), go to `messages`. NULL if refused. Unless `copy`
 * is NULL, all that is read is written to it as a pinned spec; the caller checks that stream for
 * errors. */
dw_spec *dw_spec_read(const char *path, FILE *copy, FILE *messages);

/* The same for a spec that a table holds, or one made from it. `path` names it in messages, and
 * `disk` stands for the file of its disk table. It prints no warnings. */
dw_spec *dw_spec_of_text(const char *path, const char *text, const dw_disk_rows *disk,
                         dw_error *error);

/* Reads reader->file, loaded but undecoded, into a new spec. Frees what the reader holds. If
 * the text of reader->table or reader->disk_file is set already, it stands for the named file. */
dw_spec *dw_read_loaded_spec(dw_reader *reader);

/* Loads the file that `node` names into *file, undecoded. Every file that a spec names must be
 * loaded with this, so that it is pinned with the spec (pinned.h). It sets file->path to
 * *path, which the caller frees. Returns what dw_pinned_load does. */
int dw_load_named_file(const dw_reader *reader, const dw_node *node, size_t limit,
                       dw_text_file *file, char **path);

/* Maps. */

enum { DW_MOST_KEYS = 64 };

typedef struct {
    const char *name; /* as the key list spells it */
    size_t line;      /* of the key */
    const dw_node *key, *value;
} dw_entry;

/* The keys that a map may have, and after dw_read_map its entries in the order written. */
typedef struct {
    const char *title; /* "under grid", "in a case", ... */
    const char *keys[DW_MOST_KEYS];
    size_t key_count;
    bool holds_anchors; /* any other key may hold values for aliases to use */
    dw_entry entries[DW_MOST_KEYS];
    size_t count;
} dw_map;

void dw_map_allow(dw_map *map, const char *key);
void dw_map_allow_parameters(dw_map *map);
const dw_entry *dw_map_find(const dw_map *map, const char *name);

/* Fills map->entries from a map or a null, with merge keys (<<) followed. Refuses unknown and
 * repeated keys. */
bool dw_read_map(const dw_reader *reader, const dw_node *node, dw_map *map);

/* Parameters: the disk's fields, and a_over_isco in the place of a. */

/* The parameter that `typed` names, or NULL. */
const dw_field *dw_find_parameter(const char *typed);

/* Parameter `index` of all that can be named, or NULL past the last. */
const dw_field *dw_parameter(size_t index);

/* Takes the axis of a parameter that is named at `place`. NULL if it has been given before, or is
 * no parameter of the model. It also sets what the parameter implies. */
dw_axis *dw_new_axis(dw_reader *reader, const dw_field *field, dw_place place);

/* Reads one value of any field from text, or from a node. */
bool dw_read_text(dw_reader *reader, const dw_field *field, const char *text, dw_place place,
                  double *value);
bool dw_read_value(dw_reader *reader, const dw_field *field, const dw_node *node, double *value);

/* Stores a listed value of *axis after all earlier ones. */
void dw_append_value(dw_reader *reader, dw_axis *axis, double value);

/* Fills in defaults, and checks that the parameters suit the background and all points are allowed.
 */
bool dw_finish_points(dw_reader *reader);

/* Sections. */

/* Fills *map with the sections at the top level of reader->tree. */
bool dw_read_top(const dw_reader *reader, dw_map *map);

/* The key that names a disk table is not a setting, but stands among them. */
#define DW_TABLE_SECTION "model"
#define DW_TABLE_KEY "table"

/* Reads one section of settings, and appends its entries to those in *given. */
bool dw_read_settings(dw_reader *reader, const dw_entry *section, dw_map *given);

/* Gives the other settings their defaults, checks that all agree, and reads the disk table. */
bool dw_finish_settings(dw_reader *reader, const dw_map *given);

/* Once the points are read: if any orbit is eccentric, gives the settings that are not in `given`
 * the defaults for such orbits, and checks that the others can serve them. */
bool dw_suit_settings_to_orbits(dw_reader *reader, const dw_map *given);

bool dw_read_grid(dw_reader *reader, const dw_node *node);
bool dw_read_sample(dw_reader *reader, const dw_node *node);
bool dw_read_cases(dw_reader *reader, const dw_node *node);

static inline dw_place dw_spec_line(const dw_reader *reader, size_t line) {
    return (dw_place){&reader->file, line};
}

#endif
