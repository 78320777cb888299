/* Finds the header and the separator. Titles and comments may mention the names of columns too, so
 * each line above the rows is split in every way, and the reading that best fits a row wins. */
#include "text/parts.h"

#include <string.h>

static const char separators[] = {',', ';', '\t', '|', DW_CSV_BLANKS};

enum {
    MOST_LINES_ABOVE = 10000,
    MOST_TRIES = 8, /* of one line as the header, each against a later line as the first row */

    /* What speaks for a reading, in rising order. Each outweighs all that stand before it. */
    SCORE_NO_LEAD_IN = 1,
    SCORE_ONE_SEPARATOR = 2,
    SCORE_SAME_WIDTH = 4,
    SCORE_UNCOMMENTED = 8,
    SCORE_PER_NAME = 16,
    SCORE_DELIMITED_AND_UNCOMMENTED = SCORE_PER_NAME * (DW_CSV_MOST_CELLS + 1),
    SCORE_FITS = 2 * SCORE_DELIMITED_AND_UNCOMMENTED
};

typedef struct {
    dw_text_layout layout;
    int score; /* 0 if the line names no column */
} scored_layout;

/* Whether a separator occurs in a line, or may do so below a quoted cell of several lines. */
static bool may_separate(char separator, dw_csv_cursor line) {
    const char ends[] = {separator, '"', '\n', '\0'};
    const char found = line.text[strcspn(line.text, ends)];
    return separator == DW_CSV_BLANKS || found == separator || found == '"';
}

static bool is_all_values(const dw_csv_row *row) {
    return dw_count_values(row) == row->count;
}

void dw_read_cells(dw_csv_cursor *at, const dw_text_layout *layout, size_t width, dw_csv_row *row) {
    dw_csv_cursor start = *at;
    width += layout->has_index;
    dw_csv_read_row(at, (dw_csv_format){layout->separator, width, false}, row);
    if (layout->separator != '\t' || (row->count == width && is_all_values(row)))
        return;
    /* People align numbers with any mixture of tabs and blanks. */
    dw_csv_row aligned;
    dw_csv_read_row(&start, (dw_csv_format){DW_CSV_BLANKS, width, false}, &aligned);
    if (aligned.count == width && is_all_values(&aligned))
        *row = aligned;
}

/* pandas numbers its rows from 0 below an indented header, and R from "1". Neither gives that
 * column a label. Any other surplus cell may just as well be the last, so it is refused. */
static bool starts_with_index(const dw_text_layout *layout, const dw_csv_row *row) {
    if (row->count < 2 || row->cells[0].length != 1 ||
        dw_classify_line(layout->header.text) == DW_LINE_COMMENT)
        return false;
    if (row->cells[0].quoted)
        return *row->cells[0].text == '1';
    return *row->cells[0].text == '0' && *layout->header.text == ' ' &&
           layout->separator == DW_CSV_BLANKS;
}

/* Scores a layout whose header has these labels, of which `known` are names of columns. */
static scored_layout try_layout(dw_text_layout layout, const dw_csv_row *labels,
                                const size_t *known, size_t known_count, dw_csv_cursor first_row) {
    dw_csv_row row;
    dw_read_cells(&first_row, &layout, labels->filled, &row);
    layout.has_index = row.filled == labels->filled + 1 && starts_with_index(&layout, &row);
    const bool one_separator = layout.separator == layout.style.separator;
    const bool not_too_long = row.filled <= labels->count + layout.has_index;
    const bool same_width = not_too_long && row.count >= labels->filled;
    const bool may_be_short = one_separator && layout.separator != DW_CSV_BLANKS && row.count > 1;
    bool fits = same_width || (not_too_long && may_be_short);
    for (size_t i = 0; i < known_count; i++)
        fits = fits && dw_is_value(dw_cell_below(&row, &layout, known[i]));
    return (scored_layout){layout, fits * SCORE_FITS + (int)known_count * SCORE_PER_NAME +
                                       same_width * SCORE_SAME_WIDTH +
                                       one_separator * SCORE_ONE_SEPARATOR +
                                       !layout.style.has_lead_in * SCORE_NO_LEAD_IN};
}

/* The best reading of a line in one style. Rows have the header's separator, unless one of the two
 * is blanks. */
static scored_layout try_style(dw_csv_cursor line, dw_header_style style,
                               const dw_text_schema *schema, dw_csv_cursor first_row) {
    dw_csv_row labels;
    (void)dw_split_header(line, style, schema, &labels);
    size_t known[DW_CSV_MOST_CELLS];
    size_t count = 0;
    dw_message unit;
    for (size_t i = 0; i < dw_kept_cells(&labels); i++)
        if (dw_column_key(labels.cells[i], schema, &unit) != DW_UNKNOWN_COLUMN)
            known[count++] = i;
    scored_layout best = {0};
    for (size_t i = 0; count && i < sizeof separators; i++) {
        const bool is_allowed = style.drops_margin ? separators[i] == DW_CSV_BLANKS
                                                   : separators[i] == style.separator ||
                                                         style.separator == DW_CSV_BLANKS;
        if (!is_allowed ||
            (separators[i] != style.separator && !may_separate(separators[i], first_row)))
            continue;
        const dw_text_layout layout = {line, style, separators[i], false};
        const scored_layout tried = try_layout(layout, &labels, known, count, first_row);
        if (tried.score > best.score)
            best = tried;
    }
    return best;
}

/* Whether a header and a row have their tabs in step, and a cell of the row is empty. Blanks as
 * the separator would then move the later cells into the wrong columns. */
static bool has_gap_between_tabs(dw_csv_cursor line, dw_csv_cursor first_row) {
    dw_csv_row labels;
    dw_csv_row row;
    line = dw_uncomment(line);
    dw_csv_read_row(&line, (dw_csv_format){'\t', 0, true}, &labels);
    dw_csv_read_row(&first_row, (dw_csv_format){'\t', 0, false}, &row);
    if (row.count != labels.count || row.count > DW_CSV_MOST_CELLS)
        return false;
    bool has_gap = false;
    for (size_t i = 1; i < row.count; i++) {
        if (!labels.cells[i].length)
            return false;
        has_gap |= !row.cells[i].length;
    }
    return has_gap && row.cells[0].length;
}

/* The best reading of one line as the header. */
static scored_layout try_line(dw_csv_cursor line, const dw_text_schema *schema,
                              dw_csv_cursor first_row) {
    static const dw_header_style styles[] = {
        {.separator = ','},
        {.separator = ';'},
        {.separator = '\t'},
        {.separator = '|'},
        {.separator = DW_CSV_BLANKS},
        {.separator = DW_CSV_BLANKS, .wide_gaps = true},
        {.separator = ',', .drops_margin = true},
        {.separator = ';', .drops_margin = true},
        {.separator = '\t', .drops_margin = true},
        {.separator = '|', .drops_margin = true},
    };
    const char *text = dw_uncomment(line).text;
    const int lead_ins = dw_after_lead_in(text) != text;
    const bool needs_tabs = has_gap_between_tabs(line, first_row);
    scored_layout best = {0};
    for (int lead_in = 0; lead_in <= lead_ins; lead_in++)
        for (size_t i = 0; i < sizeof styles / sizeof *styles; i++) {
            dw_header_style style = styles[i];
            style.has_lead_in = lead_in;
            if (!may_separate(style.separator, line) ||
                (needs_tabs && (style.separator != '\t' || style.drops_margin)))
                continue;
            const scored_layout tried = try_style(line, style, schema, first_row);
            if (tried.score > best.score)
                best = tried;
        }
    if (best.score && dw_classify_line(line.text) != DW_LINE_COMMENT) {
        const char separator = best.layout.style.separator;
        const bool delimited =
            separator != DW_CSV_BLANKS && memchr(text, separator, strcspn(text, "\n"));
        best.score += delimited ? SCORE_DELIMITED_AND_UNCOMMENTED : SCORE_UNCOMMENTED;
    }
    return best;
}

char dw_separator_of_values(dw_csv_cursor line, bool two_at_start_suffice) {
    static const char by_preference[] = {',', ';', '|', DW_CSV_BLANKS, '\t'};
    char best = '\0';
    int best_lead = 0;
    for (size_t i = 0; i < sizeof by_preference; i++) {
        if (!may_separate(by_preference[i], line))
            continue;
        dw_csv_row row;
        dw_csv_cursor at = line;
        dw_csv_read_row(&at, (dw_csv_format){by_preference[i], 0, false}, &row);
        int values = 0, words = 0, at_start = 0;
        for (size_t j = 0; j < dw_kept_cells(&row); j++) {
            const bool is_value = dw_is_value(row.cells[j]);
            values += is_value;
            words += row.cells[j].length && !is_value;
            at_start += is_value && !words;
        }
        const bool is_row =
            values >= 2 && (values > words || (two_at_start_suffice && at_start >= 2));
        if (is_row && (!best || values - words > best_lead)) {
            best = by_preference[i];
            best_lead = values - words;
        }
    }
    return best;
}

static bool same_line(const char *left, const char *right) {
    const size_t length = strcspn(left, "\n");
    return length == strcspn(right, "\n") && memcmp(left, right, length) == 0;
}

/* Tries each line from `line` to the first row as the header. Of equals the last wins, unless it is
 * a repeat: rows may stand between the two. */
static void try_lines(const dw_text_table *table, dw_csv_cursor line, dw_csv_cursor first_row,
                      scored_layout *best) {
    const bool is_ecsv = dw_is_ecsv(table->file->text);
    for (; line.text < first_row.text; dw_csv_skip_line(&line)) {
        const dw_line_kind kind = dw_classify_line(line.text);
        if (kind == DW_LINE_EMPTY || (is_ecsv && kind == DW_LINE_COMMENT))
            continue;
        const scored_layout tried = try_line(line, table->schema, first_row);
        const bool is_repeat = best->score && same_line(line.text, best->layout.header.text);
        if (tried.score > best->score || (tried.score == best->score && !is_repeat))
            *best = tried;
    }
}

bool dw_find_layout(dw_text_table *table) {
    scored_layout best = {0};
    dw_csv_cursor at = {table->file->text, 1};
    dw_csv_cursor recent[MOST_TRIES]; /* the last lines that were tried as the first row */
    for (size_t i = 0; i < MOST_TRIES; i++)
        recent[i] = at;
    for (size_t tries = 0; at.line <= MOST_LINES_ABOVE; dw_csv_skip_line(&at)) {
        if (*at.text && dw_classify_line(at.text) != DW_LINE_PLAIN)
            continue;
        const char *format = dw_foreign_format(at.text);
        if (format)
            return dw_refuse(table->file, at.line,
                             "this table is in %s format: save it as CSV or ECSV", format);
        if (*at.text && strcspn(at.text, "0123456789\n") == strcspn(at.text, "\n"))
            continue; /* a row has a digit */
        dw_csv_cursor *oldest = &recent[tries++ % MOST_TRIES];
        try_lines(table, *oldest, at, &best);
        *oldest = at;
        if (!*at.text || best.score >= SCORE_FITS || dw_separator_of_values(at, false))
            break;
    }
    table->layout = best.layout;
    return best.score ||
           dw_refuse(table->file, *at.text ? at.line : 1,
                     "found no header: above the first row of numbers, name each column, as in "
                     "'%s'",
                     table->schema->example);
}
