/* The units that a file states. They are kept as text: the caller knows what they mean. */
#include "survey/spec/text_table/parts.h"

#include <stdint.h>
#include <string.h>

static const char unit_names[] = "m cm km au pc kpc mpc parsec parsecs meter meters metre metres "
                                 "r rg rs rsch sch gm c rsun solrad g kg msun solmass sun s";
static const char pure_numbers[] = "- -- --- 1 none dimensionless unitless ratio";
static const char prose_words[] = "in is of and the for";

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

static bool is_in_brackets(dw_csv_cell cell) {
    return cell.length >= 2 && dw_opens_bracket(*cell.text) &&
           dw_closes_bracket(cell.text[cell.length - 1]);
}

dw_message dw_bare_unit(const char *text) {
    dw_csv_cell unit = without_blanks(text, strlen(text));
    if (is_in_brackets(unit))
        unit = without_blanks(unit.text + 1, unit.length - 2);
    const size_t first = strcspn(unit.text, ": ") + 1;
    if (first < unit.length && dw_is_among(unit.text, first - 1, "in unit units"))
        unit = without_blanks(unit.text + first, unit.length - first);
    if (dw_is_among(unit.text, unit.length, pure_numbers))
        unit.length = 0;
    return dw_cell_string(unit);
}

typedef struct {
    size_t all, listed;
} word_count;

/* Counts the runs of letters in `text`, and those that are among `words`. */
static word_count count_words(const char *text, const char *words) {
    word_count count = {0};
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
    const word_count count = count_words(unit, unit_names);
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

bool dw_state_unit(dw_text_table *table, dw_text_column *column, const char *unit, size_t line) {
    if (!*unit || dw_same_unit(unit, column->unit.text))
        return true;
    if (*column->unit.text || table->row_count)
        return dw_refuse(table->source, line,
                         "the unit '%.40s' differs from that on line %zu: give the column %.40s "
                         "one unit",
                         unit, column->unit_line,
                         dw_cell_string(table->labels.cells[column->label]).text);
    dw_list_add(&column->unit, "", unit);
    column->unit_line = line;
    return true;
}

/* The number of characters from `start` to `end`. */
static int64_t characters(const char *start, const char *end) {
    int64_t count = 0;
    for (; start < end; start++)
        count += ((unsigned char)*start & 0xC0U) != 0x80;
    return count;
}

/* The label that stands above most of a word, or nearest to it. */
static size_t label_above(const dw_text_table *table, const char *line, dw_csv_cell word) {
    const int64_t start = characters(line, word.text);
    const int64_t end = start + characters(word.text, word.text + word.length);
    size_t best = 0;
    int64_t most = INT64_MIN;
    int64_t right = 0;
    const char *counted = table->layout.header.text;
    for (size_t i = 0; i < table->labels.filled; i++) {
        const dw_csv_cell label = table->labels.cells[i];
        const int64_t left = right + characters(counted, label.text);
        counted = label.text + label.length;
        right = left + characters(label.text, counted);
        const int64_t overlap = (end < right ? end : right) - (start > left ? start : left);
        if (overlap > most) {
            most = overlap;
            best = i;
        }
    }
    return best;
}

/* Between blanks, a pure number's unit is often left out, and g cm-2 is two words. Then the place
 * of each word in its line tells its column. */
static void place_words(const dw_text_table *table, const char *line, const dw_csv_row *words,
                        dw_message *cells) {
    for (size_t i = 0; i < dw_kept_cells(words); i++) {
        const bool in_step = words->filled == table->labels.filled;
        const size_t label = in_step ? i : label_above(table, line, words->cells[i]);
        for (size_t j = 0; j < table->column_count; j++)
            if (table->columns[j].label == label)
                dw_list_add(&cells[j], " ", dw_cell_string(words->cells[i]).text);
    }
}

/* The text that a line has below each known column. */
static void cells_below(const dw_text_table *table, dw_csv_cursor line, dw_message *cells) {
    dw_csv_cursor text = dw_uncomment(line);
    const char *first = text.text + strspn(text.text, " ");
    dw_header_style style = table->layout.style;
    style.has_lead_in = dw_is_among(first, strcspn(first, ":= \n"), "unit units");
    if (style.separator == DW_CSV_BLANKS)
        style.separator = table->layout.separator;
    dw_csv_row row;
    (void)dw_split_header(line, style, table->find, &row);
    const bool is_delimited = style.separator != DW_CSV_BLANKS && row.count > 1;
    for (size_t i = 0; i < table->column_count; i++) {
        const size_t label = table->columns[i].label;
        cells[i] = is_delimited && label < row.filled ? dw_cell_string(row.cells[label])
                                                      : (dw_message){""};
    }
    if (is_delimited)
        return;
    if (style.has_lead_in)
        text.text = dw_after_lead_in(text.text);
    dw_split_units(text, &row);
    place_words(table, line.text, &row, cells);
}

typedef enum {
    BLANK,
    ONE,      /* the unit of a pure number, or a value */
    NO_UNIT,  /* another mark of a pure number, such as - */
    FAMILIAR, /* made of the names of common units */
    LIKELY,   /* in brackets, or the name of a system of units */
    OTHER_WORD,
    NEVER_A_UNIT, /* a number, or part of a sentence */
    CELL_KINDS
} cell_kind;

static cell_kind classify_cell(const char *text) {
    const dw_csv_cell cell = {text, strlen(text), false};
    const dw_message unit = dw_bare_unit(text);
    if (!*text)
        return BLANK;
    if (!*unit.text)
        return strcmp(text, "1") == 0 ? ONE : NO_UNIT;
    if (dw_is_value(cell) || count_words(unit.text, prose_words).listed ||
        (strchr(text, '=') && !is_in_brackets(cell)))
        return NEVER_A_UNIT;
    if (dw_looks_like_unit(unit.text))
        return FAMILIAR;
    return is_in_brackets(cell) || dw_is_among(text, cell.length, "cgs si") ? LIKELY : OTHER_WORD;
}

bool dw_read_unit_row(const dw_text_table *table, dw_csv_cursor line, dw_message *units) {
    cells_below(table, line, units);
    size_t count[CELL_KINDS] = {0};
    for (size_t i = 0; i < table->column_count; i++) {
        count[classify_cell(units[i].text)]++;
        units[i] = dw_bare_unit(units[i].text);
    }
    if (count[NEVER_A_UNIT])
        return false;
    if (count[FAMILIAR])
        return count[FAMILIAR] + count[LIKELY] + count[NO_UNIT] > count[OTHER_WORD];
    if (count[OTHER_WORD])
        return false;
    return count[LIKELY] ? !count[BLANK] || count[LIKELY] > 1 : count[NO_UNIT] && !count[ONE];
}
