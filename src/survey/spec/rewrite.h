/* The text of a spec with other nodes on some axes of its grid. */
#ifndef DW_SURVEY_SPEC_REWRITE_H
#define DW_SURVEY_SPEC_REWRITE_H

#include "io/axes.h"

typedef struct {
    double *values;
    size_t count; /* 0 leaves the axis as it is */
} dw_nodes;

/* A new string. `text` is a valid spec with those axes under grid. All else in it stays, with its
 * comments, unless it has rare forms of YAML such as aliases, which may refer to what is replaced.
 * The spec is then written out in plain forms first. */
char *dw_spec_with_nodes(const char *text, const dw_nodes nodes[DW_PARAMETERS]);

#endif
