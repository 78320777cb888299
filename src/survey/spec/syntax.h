/* Where typed YAML and libyaml disagree: what we forgive, and how we explain the rest. */
#ifndef DW_SURVEY_SPEC_SYNTAX_H
#define DW_SURVEY_SPEC_SYNTAX_H

#include "io/text_file.h"

#include <yaml.h>

/* A copy of the text for libyaml, of the same length, with blanks for all tabs that do not indent
 * a line. The caller frees it. NULL after a refusal. */
char *dw_syntax_prepare(const dw_text_file *file);

/* Prints the parser's error with its line and a cure. */
void dw_syntax_explain(const dw_text_file *file, const yaml_parser_t *parser);

/* Narrows a scalar to what stands inside blanks and a word processor's curly quotes. */
void dw_syntax_trim(const char **text, size_t *length);

#endif
