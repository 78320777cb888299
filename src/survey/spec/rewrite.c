#include "survey/spec/rewrite.h"

#include "io/columns.h"
#include "io/memory.h"
#include "survey/spec/reader.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

enum { PAGE_WIDTH = 100 };

typedef struct {
    char *text;
    size_t length, capacity;
} growing_text;

static void put_bytes(growing_text *out, const char *bytes, size_t count) {
    out->text = dw_must_grow(out->text, &out->capacity, out->length + count + 1, 1);
    memcpy(out->text + out->length, bytes, count);
    out->length += count;
    out->text[out->length] = '\0';
}

static void put(growing_text *out, const char *text) {
    put_bytes(out, text, strlen(text));
}

static void put_scalar(growing_text *out, const char *text) {
    const char *plain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_.+-</";
    if (!text[strspn(text, plain)]) {
        put(out, *text ? text : "null");
        return;
    }
    put(out, "'");
    for (; *text; text++)
        put_bytes(out, *text == '\'' ? "''" : text, *text == '\'' ? 2 : 1);
    put(out, "'");
}

/* In YAML's flow style. The reader has limited the depth. */
/* NOLINTNEXTLINE(misc-no-recursion) */
static void put_node(growing_text *out, const dw_tree *tree, const dw_node *node) {
    if (node->kind == DW_SCALAR) {
        put_scalar(out, dw_text(tree, node));
        return;
    }
    put(out, node->kind == DW_MAP ? "{" : "[");
    size_t count = 0;
    for (const dw_node *item = dw_first(tree, node); item; item = dw_next(tree, item), count++) {
        put(out, count == 0 ? "" : node->kind == DW_MAP && count % 2 ? ": " : ", ");
        put_node(out, tree, item);
    }
    put(out, node->kind == DW_MAP ? "}" : "]");
}

static void put_list(growing_text *out, const dw_nodes *nodes, size_t key_end) {
    const size_t indent = key_end + strlen(": [");
    size_t column = indent;
    put(out, ": [");
    for (size_t i = 0; i < nodes->count; i++) {
        const dw_message number = dw_real_text(nodes->values[i]);
        const size_t width = strlen(number.text) + strlen(", ");
        const bool wraps = i > 0 && column + width > PAGE_WIDTH;
        put(out, i == 0 ? "" : wraps ? ",\n" : ", ");
        for (column = wraps ? 0 : column; column < indent; column++)
            put(out, " ");
        put(out, number.text);
        column += width;
    }
    put(out, "]");
}

/* Where a node ends in the text. */
static const char *end_of(const char *text, const dw_node *node) {
    for (uint32_t line = 0; line < node->end.line; line++)
        text = strchr(text, '\n') + 1;
    for (uint32_t column = 0; column < node->end.column; column++)
        do
            text++;
        while ((*text & 0xC0) == 0x80); /* the later bytes of a character in UTF-8 */
    return text;
}

/* The entries are in the order of the text, except those of a merge key. */
static int compare_entries(const void *one, const void *other) {
    const dw_entry *a = one, *b = other;
    return (a->key > b->key) - (a->key < b->key);
}

/* NULL if a key is not followed by its colon, as after YAML's "? ". */
static char *replace_axes(const dw_reader *reader, const dw_map *sections,
                          const dw_nodes nodes[DW_PARAMETERS]) {
    dw_map grid = {0};
    dw_map_allow_parameters(&grid);
    (void)dw_read_map(reader, dw_map_find(sections, "grid")->value, &grid);
    qsort(grid.entries, grid.count, sizeof *grid.entries, compare_entries);
    growing_text out = {0};
    const char *text = reader->file.text, *rest = text;
    for (const dw_entry *entry = grid.entries; entry < grid.entries + grid.count; entry++) {
        const dw_nodes *own = &nodes[dw_find_parameter(entry->name)->offset / sizeof(double)];
        if (own->count == 0)
            continue;
        const char *key_end = end_of(text, entry->key);
        if (key_end[strspn(key_end, " \t")] != ':') {
            free(out.text);
            return NULL;
        }
        put_bytes(&out, rest, (size_t)(key_end - rest));
        put_list(&out, own, entry->key->end.column);
        rest = end_of(text, entry->value);
    }
    put(&out, rest);
    return out.text;
}

/* A new string with the same spec in plain YAML, one section to a line. */
static char *written_out(const dw_tree *tree, const dw_map *sections) {
    growing_text out = {0};
    for (size_t i = 0; i < sections->count; i++) {
        put(&out, sections->entries[i].name);
        put(&out, ": ");
        put_node(&out, tree, sections->entries[i].value);
        put(&out, "\n");
    }
    return out.text;
}

char *dw_spec_with_nodes(const char *text, const dw_nodes nodes[DW_PARAMETERS]) {
    char *source = dw_must_format("%s", text), *rewritten = NULL;
    for (int pass = 0; pass < 2 && source && !rewritten; pass++) {
        dw_reader reader = {
            .file = {
                .path = "the spec", .messages = stderr, .text = source, .length = strlen(source)}};
        dw_map sections;
        source = NULL;
        if (dw_tree_read(&reader.tree, &reader.file) && dw_read_top(&reader, &sections)) {
            rewritten = reader.tree.is_intricate ? NULL : replace_axes(&reader, &sections, nodes);
            source = rewritten ? NULL : written_out(&reader.tree, &sections);
        }
        dw_tree_free(&reader.tree);
        free(reader.file.text);
    }
    free(source);
    assert(rewritten);
    return rewritten;
}
