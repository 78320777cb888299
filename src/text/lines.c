/* The kinds of line in a table. */
#include "text/parts.h"

#include <string.h>

dw_line_kind dw_classify_line(const char *text) {
    const char *start = text + strspn(text, " \t");
    /* A spreadsheet puts quotes around a comment that holds a separator. "#1" is a label. */
    const bool in_quotes = strncmp(start, "\"#", 2) == 0 && !strchr("\"0123456789", start[2]);
    if (dw_csv_comment_mark(start + in_quotes))
        return DW_LINE_COMMENT;
    if (strncmp(text, "```", 3) == 0)
        return DW_LINE_EMPTY;
    const char *content = start + strspn(start, " \t,;|\"");
    const char *rule = content + strspn(content, "+:");
    if (strncmp(rule, "---", 3) == 0 || strncmp(rule, "===", 3) == 0)
        content += strspn(content, " \t,;|+:-=");
    return !*content || *content == '\n' ? DW_LINE_EMPTY : DW_LINE_PLAIN;
}

dw_csv_cursor dw_uncomment(dw_csv_cursor line) {
    const char *start = line.text + strspn(line.text, " \t");
    if (dw_csv_comment_mark(start))
        line.text = start + strspn(start, "#%!/");
    return line;
}

const char *dw_foreign_format(const char *text) {
    static const struct {
        const char *start, *name;
    } formats[] = {
        {"\\begin{tabular", "LaTeX"},
        {"\\begin{deluxetable", "LaTeX"},
        {"<html", "HTML"},
        {"<table", "HTML"},
        {"<?xml", "XML"},
        {"<HEADER>", "TDAT"},
        {"Byte-by-byte Description", "CDS or MRT"},
        {"SIMPLE  =", "FITS"},
        {"{\"", "JSON"},
        {"[{", "JSON"},
        {"{{", "Mathematica's list"},
    };
    text += strspn(text, " \t");
    for (size_t i = 0; i < sizeof formats / sizeof *formats; i++)
        if (strncmp(text, formats[i].start, strlen(formats[i].start)) == 0)
            return formats[i].name;
    return NULL;
}

static int lower_case(char c) {
    return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

bool dw_is_among(const char *word, size_t length, const char *words) {
    while (*words) {
        size_t same = 0;
        while (same < length && words[same] > ' ' && lower_case(word[same]) == words[same])
            same++;
        if (same == length && words[same] <= ' ')
            return true;
        while (*words > ' ')
            words++;
        words += *words == ' ';
    }
    return false;
}

bool dw_is_ecsv(const char *text) {
    return strncmp(text + strspn(text, " \t\n"), "# %ECSV", 7) == 0;
}

bool dw_starts_with_word(dw_csv_cursor line, const char *words) {
    const char *text = dw_uncomment(line).text;
    text += strspn(text, " ");
    return dw_is_among(text, strcspn(text, ":= \n"), words);
}

int64_t dw_characters(const char *start, const char *end) {
    int64_t count = 0;
    for (; start < end; start++)
        count += ((unsigned char)*start & 0xC0U) != 0x80;
    return count;
}
