/* A YAML document as a compact tree, read within limits. */
#ifndef DW_SURVEY_SPEC_TREE_H
#define DW_SURVEY_SPEC_TREE_H

#include "io/text_file.h"

#include <stdint.h>

typedef enum {
    DW_SCALAR,
    DW_LIST,
    DW_MAP /* its children are key, value, key, value, ... */
} dw_node_kind;

/* A place in the text, from 0. The column counts characters. */
typedef struct {
    uint32_t line, column;
} dw_mark;

/* An alias is a copy of its anchor's node that shares the text or the children. */
typedef struct {
    uint32_t content; /* where the text starts, or the first child; 0 for none */
    uint32_t next;    /* the next sibling, or 0 */
    uint32_t line;
    dw_mark end; /* just after its last character */
    uint8_t kind;
    bool aliased;     /* an alias refers to this node */
    bool after_comma; /* a digit and a comma stand right before it, as in 1,5 */
} dw_node;

typedef struct {
    dw_node *nodes; /* nodes[1] is the root */
    char *texts;
    bool is_intricate; /* it has aliases, or scalars that begin with | or > */
} dw_tree;

/* Parses the one document of a decoded text. Call dw_tree_free whatever the outcome. */
bool dw_tree_read(dw_tree *tree, const dw_text_file *file);
void dw_tree_free(dw_tree *tree);

static inline const dw_node *dw_tree_root(const dw_tree *tree) {
    return &tree->nodes[1];
}

/* The first child of a list or map, and the sibling after a node; NULL if there is none. */
static inline const dw_node *dw_first(const dw_tree *tree, const dw_node *node) {
    return node->kind != DW_SCALAR && node->content ? &tree->nodes[node->content] : NULL;
}

static inline const dw_node *dw_next(const dw_tree *tree, const dw_node *node) {
    return node->next ? &tree->nodes[node->next] : NULL;
}

/* A scalar's text without surrounding blanks; "" for a null, a list or a map. */
static inline const char *dw_text(const dw_tree *tree, const dw_node *node) {
    return node->kind == DW_SCALAR && node->content ? tree->texts + node->content : "";
}

static inline bool dw_is_null(const dw_node *node) {
    return node->kind == DW_SCALAR && !node->content;
}

#endif
