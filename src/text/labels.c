/* The labels of a header. A label is a name and perhaps a unit, as in "r [pc]" or "r/M". */
#include "text/parts.h"

#include <string.h>

enum { LONGEST_LEAD_IN = 40 };

static const char unit_names[] = "m cm km au pc kpc mpc parsec parsecs meter meters metre metres "
                                 "r rg rs rsch sch gm c rsun solrad g kg msun solmass sun s";
static const char pure_numbers[] = "- -- --- 1 none dimensionless unitless ratio";

static bool is_letter(char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

static dw_csv_cell without_blanks(const char *text, size_t length) {
    while (length && *text == ' ')
        text++, length--;
    while (length && text[length - 1] == ' ')
        length--;
    return (dw_csv_cell){text, length, false};
}

bool dw_is_in_brackets(dw_csv_cell cell) {
    return cell.length >= 2 && dw_opens_bracket(*cell.text) &&
           dw_closes_bracket(cell.text[cell.length - 1]);
}

dw_message dw_bare_unit(const char *text) {
    dw_csv_cell unit = without_blanks(text, strlen(text));
    if (dw_is_in_brackets(unit))
        unit = without_blanks(unit.text + 1, unit.length - 2);
    const size_t first = strcspn(unit.text, ": ") + 1;
    if (first < unit.length && dw_is_among(unit.text, first - 1, "in unit units"))
        unit = without_blanks(unit.text + first, unit.length - first);
    if (dw_is_among(unit.text, unit.length, pure_numbers))
        unit.length = 0;
    return dw_cell_string(unit);
}

dw_word_count dw_count_words(const char *text, const char *words) {
    dw_word_count count = {0};
    while (*text) {
        size_t length = 0;
        while (is_letter(text[length]))
            length++;
        count.all += length > 0;
        count.listed += length > 0 && dw_is_among(text, length, words);
        text += length ? length : 1;
    }
    return count;
}

bool dw_looks_like_unit(const char *unit) {
    const dw_word_count count = dw_count_words(unit, unit_names);
    const bool is_numbered = count.all == 1 && unit[1] >= '0' && unit[1] <= '9';
    if (is_numbered || dw_is_among(unit, strlen(unit), "r"))
        return false; /* a name, such as r, r0 or M87 */
    return count.listed == count.all ? count.all > 0
                                     : count.listed > 0 && strchr(unit, '/') && !strchr(unit, ' ');
}

bool dw_same_unit(const char *left, const char *right) {
    for (;; left++, right++) {
        left += strspn(left, " ^*_");
        right += strspn(right, " ^*_");
        if (*left != *right || !*left)
            return *left == *right;
    }
}

const char *dw_after_lead_in(const char *text) {
    const char *end = text + strcspn(text, ":=,;|[\"\n");
    const bool leads_in =
        (*end == ':' || *end == '=') && dw_characters(text, end) <= LONGEST_LEAD_IN;
    return leads_in ? end + 1 : text;
}

/* The place after a # in quotes, or after a column's number, as in "1:r" and "[1]=r". */
static const char *start_of_name(const char *label) {
    const char *digits = label + (*label == '[');
    const char *after = digits + strspn(digits, "0123456789");
    const bool has_digits = after > digits;
    after += *after == ']';
    if (has_digits && (*after == ':' || *after == '='))
        label = after + 1;
    return label + strspn(label, "# ");
}

static bool has_open_bracket(dw_csv_cell cell) {
    int depth = 0;
    for (size_t i = 0; i < cell.length && i < sizeof(dw_message); i++)
        depth += dw_opens_bracket(cell.text[i]) - dw_closes_bracket(cell.text[i]);
    return depth > 0;
}

static dw_csv_cell joined(dw_csv_cell left, dw_csv_cell right) {
    return (dw_csv_cell){left.text, (size_t)(right.text - left.text) + right.length, false};
}

/* Whether the word `right` continues the label or unit `left`. `schema` is NULL for units. */
static bool continues(dw_csv_cell left, dw_csv_cell right, bool wide_gaps,
                      const dw_text_schema *schema) {
    if (left.quoted || right.quoted || !left.length || !right.length)
        return false;
    const char *gap = left.text + left.length;
    if (has_open_bracket(left) || gap[-1] == '/' || *right.text == '/' ||
        (wide_gaps && *gap == ' ' && gap + 1 == right.text))
        return true;
    if (!schema || start_of_name(right.text) != right.text)
        return false;
    const size_t name_length = strcspn(right.text, "[({/ \t\n");
    if (!name_length)
        return true; /* a unit in brackets */
    right.length = name_length < right.length ? name_length : right.length;
    return schema->find(schema->context, dw_cell_string(joined(left, right)).text, "") !=
           DW_UNKNOWN_COLUMN;
}

static void join_words(dw_csv_row *words, bool wide_gaps, const dw_text_schema *schema) {
    if (!words->count || words->count > DW_CSV_MOST_CELLS)
        return;
    /* A spreadsheet pads a comment with separators. */
    dw_csv_cell *last = &words->cells[words->count - 1];
    while (last->length && strchr(",;", last->text[last->length - 1]))
        last->length--;
    size_t count = 1;
    for (size_t i = 1; i < words->count; i++) {
        dw_csv_cell *label = &words->cells[count - 1];
        if (continues(*label, words->cells[i], wide_gaps, schema))
            *label = joined(*label, words->cells[i]);
        else
            words->cells[count++] = words->cells[i];
    }
    words->count = words->filled = count;
    while (words->filled && !words->cells[words->filled - 1].length)
        words->filled--;
}

void dw_split_units(dw_csv_cursor line, dw_csv_row *units) {
    dw_csv_read_row(&line, (dw_csv_format){DW_CSV_BLANKS, 0, true}, units);
    join_words(units, false, NULL);
}

dw_csv_cursor dw_split_header(dw_csv_cursor line, dw_header_style style,
                              const dw_text_schema *schema, dw_csv_row *labels) {
    line = dw_uncomment(line);
    if (style.has_lead_in)
        line.text = dw_after_lead_in(line.text);
    const char *margin = line.text + strspn(line.text, style.separator == '\t' ? " " : " \t");
    if (style.drops_margin && *margin == style.separator)
        line.text = margin + 1;
    dw_csv_read_row(&line, (dw_csv_format){style.separator, 0, true}, labels);
    if (style.separator == DW_CSV_BLANKS)
        join_words(labels, style.wide_gaps, schema);
    return line;
}

/* Whether the end of a label, from `text` on, may be its unit. If so, it goes to *unit. */
static bool is_unit_suffix(const char *text, dw_message *unit) {
    const bool in_brackets = dw_opens_bracket(*text) && dw_closes_bracket(text[strlen(text) - 1]);
    if (!in_brackets && *text != '/' && !(*text == ' ' && strncmp(text, " in ", 4) == 0))
        return false;
    *unit = dw_bare_unit(text + (*text == '/'));
    return in_brackets || !*unit->text || dw_looks_like_unit(unit->text);
}

/* Tries the longest name first, so that H/r is a name and not H in units of r. */
static int read_label(dw_csv_cell label, const dw_text_schema *schema, bool any_unit,
                      dw_message *unit) {
    dw_message whole = dw_cell_string(label);
    for (char *end = whole.text; (end = strchr(end, '\n'));)
        *end = ' '; /* a spreadsheet's cell may have several lines */
    const char *text = start_of_name(whole.text);
    *unit->text = '\0';
    int key = schema->find(schema->context, text, "");
    for (size_t end = strlen(text); key == DW_UNKNOWN_COLUMN && end-- > 1;) {
        if (!is_unit_suffix(text + end, unit))
            continue;
        dw_csv_cell name = {text, end, false};
        while (name.length && text[name.length - 1] == ' ')
            name.length--;
        key = schema->find(schema->context, dw_cell_string(name).text, any_unit ? "" : unit->text);
    }
    return key;
}

int dw_column_key(dw_csv_cell label, const dw_text_schema *schema, dw_message *unit) {
    return read_label(label, schema, false, unit);
}

int dw_label_key(dw_csv_cell label, const dw_text_schema *schema, dw_message *unit) {
    return read_label(label, schema, true, unit);
}
