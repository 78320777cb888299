/* Reads the keys of a map, and says what a wrong one should have been. */
#include "survey/spec/reader.h"
#include "text/text_table.h"

#include <assert.h>
#include <string.h>

void dw_map_allow(dw_map *map, const char *key) {
    for (size_t i = 0; i < map->key_count; i++)
        if (strcmp(map->keys[i], key) == 0)
            return;
    if (map->key_count < DW_MOST_KEYS)
        map->keys[map->key_count++] = key;
}

void dw_map_allow_parameters(dw_map *map) {
    for (size_t i = 0; dw_parameter(i); i++)
        dw_map_allow(map, dw_parameter(i)->name);
}

const dw_entry *dw_map_find(const dw_map *map, const char *name) {
    for (size_t i = 0; i < map->count; i++)
        if (strcmp(map->entries[i].name, name) == 0)
            return &map->entries[i];
    return NULL;
}

static const char *known_key(const dw_map *map, const char *typed) {
    for (size_t i = 0; i < map->key_count; i++)
        if (dw_is_name(typed, map->keys[i]))
            return map->keys[i];
    return NULL;
}

/* The cure for a key that is a common mistake, or NULL. */
static const char *cure_for_mistake(const dw_node *key, const char *typed) {
    double number = 0;
    if (dw_is_name(typed, "logspace"))
        return "write geomspace, which takes the end values themselves and not their logarithms";
    if (dw_is_name(typed, "range") || dw_is_name(typed, "arange"))
        return "write {linspace: [first, last, count]}";
    if (dw_is_name(typed, "mass_ratio"))
        return "remove it, since the mass ratio scales out of a torque in Gamma0";
    if (key->after_comma && dw_parse_number(typed, &number))
        return "write decimals with a point, as in 0.05, and lists in brackets";
    if (strpbrk(typed, ":="))
        return "write 'key: value', with a colon and then a blank";
    return NULL;
}

static bool refuse_key(const dw_reader *reader, const dw_map *map, const dw_node *key) {
    const dw_text_file *file = &reader->file;
    const char *typed = dw_text(&reader->tree, key);
    const dw_field *setting = dw_find_field(DW_SETTING_FIELDS, typed);
    const char *section = setting ? setting->section : dw_find_parameter(typed) ? "grid" : NULL;
    if (dw_is_name(typed, DW_TABLE_KEY))
        section = DW_TABLE_SECTION;
    if (section)
        return dw_refuse(file, key->line, "%.40s cannot stand %s: indent it under %s:", typed,
                         map->title, section);
    const char *cure = cure_for_mistake(key, typed);
    if (cure)
        return dw_refuse(file, key->line, "unknown key '%.40s' %s: %s", typed, map->title, cure);
    dw_guess guess = {.typed = typed};
    dw_message keys = {""};
    for (size_t i = 0; i < map->key_count; i++) {
        dw_guess_offer(&guess, map->keys[i]);
        dw_list_add(&keys, ", ", map->keys[i]);
    }
    if (guess.nearest)
        return dw_refuse(file, key->line, "unknown key '%.40s' %s: did you mean %s?", typed,
                         map->title, guess.nearest);
    return dw_refuse(file, key->line, "unknown key '%.40s' %s: use one of %s", typed, map->title,
                     keys.text);
}

/* Whether aliases use this value, or else each of its items. */
static bool only_holds_anchors(const dw_tree *tree, const dw_node *node) {
    const dw_node *item = dw_first(tree, node);
    if (node->aliased || !item)
        return node->aliased;
    for (; item; item = dw_next(tree, item)) {
        if (node->kind == DW_MAP)
            item = dw_next(tree, item);
        if (!item || !item->aliased)
            return false;
    }
    return true;
}

/* The maps still to be merged, the next one last. */
typedef struct {
    const dw_node *maps[DW_MOST_KEYS];
    size_t count;
} merges;

static bool add_merges(const dw_reader *reader, const dw_node *value, merges *pending) {
    const dw_tree *tree = &reader->tree;
    const bool is_list = value->kind == DW_LIST;
    const size_t bottom = pending->count;
    for (const dw_node *item = is_list ? dw_first(tree, value) : value; item;
         item = is_list ? dw_next(tree, item) : NULL) {
        if (item->kind != DW_MAP || pending->count == DW_MOST_KEYS)
            return dw_refuse(&reader->file, item->line,
                             "<< takes the alias of a map, or a list of up to %d", DW_MOST_KEYS);
        for (size_t i = pending->count++; i > bottom; i--)
            pending->maps[i] = pending->maps[i - 1];
        pending->maps[bottom] = item;
    }
    return true;
}

/* Adds the entries of one map. Those that are there already take precedence. */
static bool add_entries(const dw_reader *reader, const dw_node *node, dw_map *map,
                        merges *pending) {
    const dw_tree *tree = &reader->tree;
    const size_t earlier = map->count;
    for (const dw_node *key = dw_first(tree, node), *value = NULL; key;
         key = dw_next(tree, value)) {
        value = dw_next(tree, key);
        assert(value); /* a map holds pairs */
        const char *typed = dw_text(tree, key);
        if (strcmp(typed, "<<") == 0) {
            if (!add_merges(reader, value, pending))
                return false;
            continue;
        }
        const char *name = known_key(map, typed);
        if (!name && map->holds_anchors && only_holds_anchors(tree, value))
            continue;
        if (!name)
            return refuse_key(reader, map, key);
        const dw_entry *before = dw_map_find(map, name);
        if (before && before >= map->entries + earlier)
            return dw_refuse(&reader->file, key->line,
                             "%s is given twice, here and on line %zu: keep one", name,
                             before->line);
        if (!before)
            map->entries[map->count++] = (dw_entry){name, key->line, key, value};
    }
    return true;
}

bool dw_read_map(const dw_reader *reader, const dw_node *node, dw_map *map) {
    map->count = 0;
    if (node->kind != DW_MAP && !dw_is_null(node))
        return dw_refuse(&reader->file, node->line,
                         "expected entries such as '%s: ...' %s, with a blank after the colon%s",
                         map->keys[0], map->title,
                         node->kind == DW_LIST ? " and no - or [ in front" : "");
    merges pending = {{node}, 1};
    while (pending.count)
        if (!add_entries(reader, pending.maps[--pending.count], map, &pending))
            return false;
    return true;
}
