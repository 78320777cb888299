/* Builds the tree from libyaml's events. libyaml's own loader has no limits. */
#include "survey/spec/tree.h"

#include "io/memory.h"
#include "survey/spec/spec.h"
#include "survey/spec/syntax.h"

#include <search.h>
#include <stdlib.h>
#include <string.h>
#include <yaml.h>

/* A node with what it would amount to if its aliases were written out. */
typedef struct {
    uint32_t node;
    uint32_t height; /* levels of lists and maps */
    size_t size;     /* bytes of text, plus one for each node; 0 while it is still open */
} subtree;

typedef struct {
    const char *name;
    subtree target;
} anchor;

typedef struct {
    subtree whole;
    uint32_t last_child;
    anchor *label;
} open_node;

typedef struct {
    dw_tree *tree;
    const dw_text_file *file;
    size_t node_count, node_capacity, text_length, text_capacity;
    open_node open_nodes[DW_MOST_NESTING + 1]; /* open_nodes[0] holds the root */
    uint32_t depth;
    size_t size;
    size_t after_digit; /* the position after the last scalar that ended in a digit */
    void *anchors;      /* a tree of search.h */
} tree_builder;

static bool refuse_memory(const dw_text_file *file) {
    return dw_refuse(file, 0, "out of memory");
}

static size_t line_of(const yaml_event_t *event) {
    return event->start_mark.line + 1;
}

static dw_mark end_of(const yaml_event_t *event) {
    return (dw_mark){(uint32_t)event->end_mark.line, (uint32_t)event->end_mark.column};
}

static int compare_anchors(const void *left, const void *right) {
    return strcmp(((const anchor *)left)->name, ((const anchor *)right)->name);
}

static anchor *find_anchor(const tree_builder *self, const yaml_char_t *name) {
    anchor **found = tfind(&(anchor){.name = (const char *)name}, &self->anchors, compare_anchors);
    return found ? *found : NULL;
}

/* Makes `name` stand for `target`. A later anchor of the same name takes over, as YAML says. */
static anchor *set_anchor(tree_builder *self, const yaml_char_t *name, subtree target) {
    anchor *label = find_anchor(self, name);
    if (!label) {
        const size_t size = strlen((const char *)name) + 1;
        label = dw_must_alloc(1, sizeof *label + size);
        label->name = memcpy(label + 1, name, size);
        if (!tsearch(label, &self->anchors, compare_anchors)) {
            free(label);
            return NULL;
        }
    }
    label->target = target;
    return label;
}

static void free_anchors(tree_builder *self) {
    while (self->anchors) {
        anchor *label = *(anchor **)self->anchors;
        (void)tdelete(label, &self->anchors, compare_anchors);
        free(label);
    }
}

/* Appends a node to the open list or map, and sets added->node. */
static bool add_node(tree_builder *self, dw_node node, subtree *added, const yaml_event_t *event) {
    self->size += added->size;
    if (self->size > DW_MOST_EXPANDED_BYTES)
        return dw_refuse(self->file, line_of(event),
                         "with its aliases written out the spec is past the limit of %d MiB: "
                         "use ranges, or put the cases in a CSV file",
                         DW_MOST_EXPANDED_BYTES / DW_MIB);
    if (self->depth + added->height > DW_MOST_NESTING)
        return dw_refuse(self->file, line_of(event),
                         "lists and maps are nested %u deep, past the limit of %d: flatten them",
                         self->depth + added->height, DW_MOST_NESTING);
    dw_node *nodes =
        dw_must_grow(self->tree->nodes, &self->node_capacity, self->node_count + 2, sizeof *nodes);

    self->tree->nodes = nodes;
    added->node = (uint32_t)++self->node_count;
    node.line = (uint32_t)line_of(event);
    node.end = end_of(event);
    nodes[added->node] = node;

    open_node *parent = &self->open_nodes[self->depth];
    if (parent->last_child)
        nodes[parent->last_child].next = added->node;
    else if (self->depth)
        nodes[parent->whole.node].content = added->node;
    parent->last_child = added->node;
    if (parent->whole.height <= added->height)
        parent->whole.height = added->height + 1;
    return true;
}

static bool check_tag(const tree_builder *self, const yaml_char_t *tag, const yaml_event_t *event) {
    return !tag || tag[0] != '!' || !tag[1] ||
           dw_refuse(self->file, line_of(event),
                     "the tag %.40s means nothing here: write the value itself", (const char *)tag);
}

static bool is_null(const yaml_event_t *event) {
    static const char *const words[] = {"~", "null", "Null", "NULL"};
    for (size_t i = 0; i < sizeof words / sizeof *words; i++)
        if (strcmp((const char *)event->data.scalar.value, words[i]) == 0)
            return event->data.scalar.style == YAML_PLAIN_SCALAR_STYLE;
    return false;
}

static bool add_scalar(tree_builder *self, const yaml_event_t *event) {
    const char *text = (const char *)event->data.scalar.value;
    size_t length = is_null(event) ? 0 : event->data.scalar.length;
    if (memchr(text, '\0', length))
        return dw_refuse(self->file, line_of(event), "a value holds \\0: remove it");
    dw_syntax_trim(&text, &length);
    self->tree->is_intricate |= event->data.scalar.style == YAML_LITERAL_SCALAR_STYLE ||
                                event->data.scalar.style == YAML_FOLDED_SCALAR_STYLE;
    dw_node node = {.kind = DW_SCALAR,
                    .after_comma = event->start_mark.index == self->after_digit + 1};
    if (length) {
        char *texts = dw_must_grow(self->tree->texts, &self->text_capacity,
                                   self->text_length + length + 2, 1);

        self->tree->texts = texts;
        node.content = (uint32_t)self->text_length + 1;
        memcpy(texts + node.content, text, length);
        self->text_length += length + 1;
        texts[self->text_length] = '\0';
        if (text[length - 1] >= '0' && text[length - 1] <= '9')
            self->after_digit = event->end_mark.index;
    }
    subtree added = {.size = length + 1};
    if (!check_tag(self, event->data.scalar.tag, event) || !add_node(self, node, &added, event))
        return false;
    const yaml_char_t *name = event->data.scalar.anchor;
    return !name || set_anchor(self, name, added) || refuse_memory(self->file);
}

static bool add_alias(tree_builder *self, const yaml_event_t *event) {
    const char *name = (const char *)event->data.alias.anchor;
    const anchor *label = find_anchor(self, event->data.alias.anchor);
    if (!label || !label->target.size)
        return dw_refuse(self->file, line_of(event),
                         "*%.40s refers to no finished value: put &%.40s on one above it", name,
                         name);
    dw_node *target = &self->tree->nodes[label->target.node];
    target->aliased = self->tree->is_intricate = true;
    subtree added = label->target;
    return add_node(self, (dw_node){.kind = target->kind, .content = target->content}, &added,
                    event);
}

static bool open_collection(tree_builder *self, dw_node_kind kind, const yaml_char_t *name,
                            const yaml_char_t *tag, const yaml_event_t *event) {
    subtree added = {.height = 1, .size = 1};
    if (!check_tag(self, tag, event) || !add_node(self, (dw_node){.kind = kind}, &added, event))
        return false;
    open_node *opened = &self->open_nodes[++self->depth];
    *opened = (open_node){.whole = {added.node, 1, self->size - 1}};
    if (name)
        opened->label = set_anchor(self, name, (subtree){.node = added.node});
    return !name || opened->label || refuse_memory(self->file);
}

/* While a list or map is open, its size holds the document's size at its start. */
static void close_collection(tree_builder *self, const yaml_event_t *event) {
    open_node *closed = &self->open_nodes[self->depth--];
    dw_node *nodes = self->tree->nodes;
    /* Without a bracket, the event lies at whatever comes next, past any comments. */
    const bool has_bracket = event->end_mark.index > event->start_mark.index;
    nodes[closed->whole.node].end =
        has_bracket || !closed->last_child ? end_of(event) : nodes[closed->last_child].end;
    closed->whole.size = self->size - closed->whole.size;
    if (closed->label && closed->label->target.node == closed->whole.node)
        closed->label->target = closed->whole;
    subtree *parent = &self->open_nodes[self->depth].whole;
    if (parent->height <= closed->whole.height)
        parent->height = closed->whole.height + 1;
}

static bool add_event(tree_builder *self, const yaml_event_t *event) {
    const bool is_empty = event->type == YAML_SCALAR_EVENT && !event->data.scalar.length;
    if (self->depth == 0 && is_empty)
        return true; /* a document that holds nothing, as after a closing --- */
    const bool is_frame =
        event->type == YAML_STREAM_START_EVENT || event->type == YAML_STREAM_END_EVENT ||
        event->type == YAML_DOCUMENT_START_EVENT || event->type == YAML_DOCUMENT_END_EVENT;
    if (is_frame)
        return true;
    if (self->depth == 0 && self->node_count)
        return dw_refuse(self->file, line_of(event),
                         "a second document starts here: remove the --- above, or split the file");
    switch (event->type) {
    case YAML_SCALAR_EVENT:
        return add_scalar(self, event);
    case YAML_ALIAS_EVENT:
        return add_alias(self, event);
    case YAML_SEQUENCE_START_EVENT:
        return open_collection(self, DW_LIST, event->data.sequence_start.anchor,
                               event->data.sequence_start.tag, event);
    case YAML_MAPPING_START_EVENT:
        return open_collection(self, DW_MAP, event->data.mapping_start.anchor,
                               event->data.mapping_start.tag, event);
    default:
        close_collection(self, event);
        return true;
    }
}

static bool add_events(tree_builder *self, yaml_parser_t *parser) {
    for (bool more = true; more;) {
        yaml_event_t event;
        if (!yaml_parser_parse(parser, &event)) {
            dw_syntax_explain(self->file, parser);
            return false;
        }
        more = event.type != YAML_STREAM_END_EVENT;
        const bool added = add_event(self, &event);
        yaml_event_delete(&event);
        if (!added)
            return false;
    }
    return self->node_count ||
           dw_refuse(self->file, 1, "the spec is empty: give a grid of a, chi, h0, p and q");
}

bool dw_tree_read(dw_tree *tree, const dw_text_file *file) {
    *tree = (dw_tree){0};
    char *text = dw_syntax_prepare(file);
    if (!text)
        return false;
    yaml_parser_t parser;
    if (!yaml_parser_initialize(&parser)) {
        free(text);
        return refuse_memory(file);
    }
    yaml_parser_set_input_string(&parser, (const unsigned char *)text, file->length);
    tree_builder self = {.tree = tree, .file = file};
    const bool read = add_events(&self, &parser);
    free_anchors(&self);
    yaml_parser_delete(&parser);
    free(text);
    return read;
}

void dw_tree_free(dw_tree *tree) {
    free(tree->nodes);
    free(tree->texts);
}
