#include "survey/spec/syntax.h"

#include "io/memory.h"
#include "survey/spec/spec.h"
#include "text/cells.h"

#include <stdlib.h>
#include <string.h>

char *dw_syntax_prepare(const dw_text_file *file) {
    char *copy = dw_must_format("%s", file->text);
    size_t number = 1;
    int directives = 0;
    for (char *line = copy; *line; number++) {
        /* libyaml's time grows as the square of their number. */
        if (*line == '%' && ++directives > DW_MOST_DIRECTIVES) {
            (void)dw_refuse(file, number, "more than %d lines start with %%: comments take #",
                            DW_MOST_DIRECTIVES);
            free(copy);
            return NULL;
        }
        char *content = line + strspn(line, " \t");
        const bool is_blank = !*content || *content == '\n' || *content == '#';
        for (line = is_blank ? line : content; *line && *line != '\n'; line++)
            if (*line == '\t')
                *line = ' ';
        line += *line == '\n';
    }
    return copy;
}

static const char *find_line(const dw_text_file *file, size_t number) {
    dw_csv_cursor at = {file->text, 1};
    while (at.line < number && *at.text)
        dw_csv_skip_line(&at);
    return at.text;
}

/* The cure for a line that is written as in some other language, or NULL. */
static const char *cure_for_mistake(const char *line) {
    line += strspn(line, " \t");
    if (strncmp(line, "//", 2) == 0 || strncmp(line, "/*", 2) == 0)
        return "comments start with #";
    if (strncmp(line, "```", 3) == 0)
        return "remove this line: it belongs to the page that the spec was copied from";
    const char *mark = line + strcspn(line, ":=#\n");
    if (*mark == '=' || (*mark == ':' && !strchr(" \t\n", mark[1])))
        return "write 'key: value', with a colon and then a blank";
    return NULL;
}

static const char *cure(const yaml_parser_t *parser) {
    const char *context = parser->context ? parser->context : "";
    if (strstr(context, "flow"))
        return "close each [ and {, and put commas between the items";
    if (strstr(context, "quoted"))
        return "close the quote; write a path with / or in single quotes";
    if (strstr(parser->problem, "cannot start any token"))
        return "remove the character, or quote the value; comments start with #";
    return "write one 'key: value' a line, and indent the lines of a section alike";
}

void dw_syntax_explain(const dw_text_file *file, const yaml_parser_t *parser) {
    if (parser->error == YAML_MEMORY_ERROR || !parser->problem) {
        (void)dw_refuse(file, 0, "out of memory");
        return;
    }
    size_t number = parser->problem_mark.line + 1;
    const char *line = find_line(file, number);
    const bool in_flow = parser->context && strstr(parser->context, "flow");
    if (!in_flow && line[strspn(line, " ")] == '\t') {
        (void)dw_refuse(file, number, "this line is indented with a tab: use blanks");
        return;
    }
    /* libyaml notices an open bracket, an open quote or a missing colon only further down. */
    const size_t opened = parser->context ? parser->context_mark.line + 1 : number;
    if (parser->context && !strstr(parser->context, "block") && (!in_flow || !*line))
        number = opened;
    const char *mistake = NULL;
    for (size_t back = 0; back < 2 && back < number && !in_flow; back++)
        if ((mistake = cure_for_mistake(find_line(file, number - back)))) {
            (void)dw_refuse(file, number - back, "%s", mistake);
            return;
        }
    if (in_flow && opened != number)
        (void)dw_refuse(file, opened, "%s by line %zu: %s", parser->problem, number, cure(parser));
    else
        (void)dw_refuse(file, number, "%s: %s", parser->problem, cure(parser));
}

static bool is_curly_quote(const char *text) {
    return text[0] == '\xE2' && text[1] == '\x80' && text[2] >= '\x98' && text[2] <= '\x9E';
}

void dw_syntax_trim(const char **text, size_t *length) {
    const size_t quote = strlen("\u201C");
    while (*length && strchr(" \t\n", **text))
        ++*text, --*length;
    while (*length && strchr(" \t\n", (*text)[*length - 1]))
        --*length;
    if (*length >= 2 * quote && is_curly_quote(*text) && is_curly_quote(*text + *length - quote)) {
        *text += quote;
        *length -= 2 * quote;
    }
}
