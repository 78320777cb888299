#include "survey/spec/ecsv.h"

#include "io/memory.h"

#include <stdlib.h>
#include <string.h>
#include <yaml.h>

/* libyaml's time grows as the square of the nesting. */
enum { MOST_NESTING = 100 };

/* The YAML above the header, line for line, as a new string; NULL if it is nested too deeply. */
static char *yaml_text(const dw_text_table *table) {
    dw_csv_cursor at = {table->file->text, 1};
    const char *end = table->layout.header.text;
    char *text = dw_must_alloc((size_t)(end - at.text) + 1, 1);
    char *to = text;
    for (; at.text < end; dw_csv_skip_line(&at)) {
        if (strncmp(at.text, "# ", 2) == 0 && !dw_is_ecsv(at.text)) {
            const size_t length = strcspn(at.text + 2, "\n");
            memcpy(to, at.text + 2, length);
            to += length;
        }
        *to++ = '\n';
    }
    long depth = 0;
    for (const char *c = text; *c && depth <= MOST_NESTING; c++)
        depth += (*c == '[' || *c == '{') - (depth > 0 && (*c == ']' || *c == '}'));
    if (depth <= MOST_NESTING)
        return text;
    free(text);
    return NULL;
}

/* The value of `key` in a map, if it is of this type; otherwise NULL. */
static const yaml_node_t *value_of(yaml_document_t *document, const yaml_node_t *map,
                                   const char *key, yaml_node_type_t type) {
    if (!map || map->type != YAML_MAPPING_NODE)
        return NULL;
    for (const yaml_node_pair_t *pair = map->data.mapping.pairs.start;
         pair < map->data.mapping.pairs.top; pair++) {
        const yaml_node_t *name = yaml_document_get_node(document, pair->key);
        const yaml_node_t *value = yaml_document_get_node(document, pair->value);
        if (name->type == YAML_SCALAR_NODE && value->type == type &&
            strcmp((const char *)name->data.scalar.value, key) == 0)
            return value;
    }
    return NULL;
}

static bool refuse_header(const dw_text_table *table) {
    return dw_refuse(table->file, table->layout.header.line,
                     "the ECSV lines above do not describe these columns: write the file again");
}

static bool take_units(dw_text_table *table, yaml_document_t *document) {
    const yaml_node_t *list =
        value_of(document, yaml_document_get_root_node(document), "datatype", YAML_SEQUENCE_NODE);
    if (!list || (size_t)(list->data.sequence.items.top - list->data.sequence.items.start) !=
                     table->labels.filled)
        return refuse_header(table);
    for (size_t i = 0; i < table->column_count; i++) {
        dw_text_column *column = &table->columns[i];
        const yaml_node_t *entry =
            yaml_document_get_node(document, list->data.sequence.items.start[column->label]);
        const yaml_node_t *name = value_of(document, entry, "name", YAML_SCALAR_NODE);
        const yaml_node_t *unit = value_of(document, entry, "unit", YAML_SCALAR_NODE);
        const dw_message label = dw_cell_string(table->labels.cells[column->label]);
        if (!name || strcmp((const char *)name->data.scalar.value, label.text) != 0)
            return refuse_header(table);
        if (unit &&
            !dw_state_unit(table, column, dw_bare_unit((const char *)unit->data.scalar.value).text,
                           table->layout.header.line))
            return false;
    }
    return true;
}

bool dw_take_ecsv_units(dw_text_table *table) {
    char *text = yaml_text(table);
    yaml_parser_t parser;
    if (!text || !yaml_parser_initialize(&parser)) {
        free(text);
        return refuse_header(table);
    }
    yaml_parser_set_input_string(&parser, (const unsigned char *)text, strlen(text));
    yaml_document_t document;
    const bool loaded = yaml_parser_load(&parser, &document);
    const bool taken = loaded ? take_units(table, &document) : refuse_header(table);
    if (loaded)
        yaml_document_delete(&document);
    yaml_parser_delete(&parser);
    free(text);
    return taken;
}
