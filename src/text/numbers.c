/* Numbers in cells, with a decimal point or a decimal comma. */
#include "text/parts.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_DIGITS = 120, LARGEST_EXPONENT = 9999 };

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

/* Steps over a sign, typographic dashes included, and says whether it is a minus. */
static bool take_sign(const char **at) {
    static const char *const minus[] = {"-", "\u2212", "\u2013", "\u2010", "\u2011"};
    for (size_t i = 0; i < sizeof minus / sizeof *minus; i++)
        if (strncmp(*at, minus[i], strlen(minus[i])) == 0) {
            *at += strlen(minus[i]);
            return true;
        }
    *at += **at == '+';
    return false;
}

/* Appends a run of digits, which single underscores may group, and returns its length. */
static int take_digits(const char **at, char *digits, int count) {
    int taken = 0;
    while (is_digit(**at) && count + taken < MOST_DIGITS) {
        digits[count + taken++] = *(*at)++;
        *at += **at == '_' && is_digit((*at)[1]);
    }
    return taken;
}

/* Fortran drops the letter from an exponent of three digits, as in 0.1234-100. */
static bool is_bare_exponent(const char *text) {
    return (*text == '+' || *text == '-') && text[1] != '0' && strspn(text + 1, "0123456789") == 3;
}

/* Reads e-5, D-5 or Mathematica's *^-5 if one of them follows, and adds it to *exponent. */
static bool take_exponent(const char **at, bool may_be_bare, int *exponent) {
    if (**at == '`') /* Mathematica's note of the precision, as in 2.1`16.*^6 */
        *at += 1 + strspn(*at + 1, "0123456789.");
    if (strncmp(*at, "*^", 2) == 0)
        *at += 2;
    else if (**at && strchr("eEdD", **at))
        ++*at;
    else if (!may_be_bare || !is_bare_exponent(*at))
        return true;
    const bool negative = take_sign(at);
    if (!is_digit(**at))
        return false;
    int size = 0;
    for (; is_digit(**at); ++*at)
        if (size <= LARGEST_EXPONENT)
            size = 10 * size + (**at - '0');
    *exponent += negative ? -size : size;
    return true;
}

/* strtod is handed digits and an exponent but no decimal mark, so the locale plays no part. */
static bool take_decimal(const char **at, double *value) {
    char plain[MOST_DIGITS + 16];
    *at += strspn(*at, " \t");
    const bool negative = take_sign(at);
    int count = take_digits(at, plain, 0);
    const int whole_digits = count;
    int exponent = 0;
    if (**at == '.') {
        ++*at;
        exponent = -take_digits(at, plain, count);
        count -= exponent;
    }
    if (count == 0 || !take_exponent(at, whole_digits <= 1 && count > whole_digits, &exponent))
        return false;
    (void)snprintf(plain + count, sizeof plain - (size_t)count, "e%d", exponent);
    *value = negative ? -strtod(plain, NULL) : strtod(plain, NULL);
    *at += strspn(*at, " \t");
    return true;
}

bool dw_parse_number(const char *text, double *value) {
    if (!take_decimal(&text, value))
        return false;
    if (*text == '/') {
        double divisor = 0;
        text++;
        if (!take_decimal(&text, &divisor) || divisor == 0 || isinf(divisor))
            return false;
        *value /= divisor;
    }
    if (*value == 0)
        *value = 0; /* -0 is the same point as 0 */
    return !*text && isfinite(*value);
}

/* A cell as a string, without the apostrophe by which a spreadsheet marks text. */
static dw_message number_text(dw_csv_cell cell) {
    const bool is_marked = cell.length && *cell.text == '\'';
    return dw_cell_string((dw_csv_cell){cell.text + is_marked, cell.length - is_marked, false});
}

bool dw_cell_number(dw_csv_cell cell, double *value) {
    dw_message number = number_text(cell);
    char *mark = strpbrk(number.text, ".,");
    if (mark)
        *mark = '.';
    return dw_parse_number(number.text, value);
}

bool dw_is_value(dw_csv_cell cell) {
    if (!cell.length || cell.text[cell.length - 1] == ',')
        return false;
    if (*cell.text == '#')
        return !dw_csv_comment_mark(cell.text);
    double value = 0;
    return dw_cell_number(cell, &value) ||
           dw_is_among(cell.text, cell.length,
                       "nan -nan na inf +inf -inf infinity -infinity matched");
}

size_t dw_count_values(const dw_csv_row *row) {
    size_t count = 0;
    for (size_t i = 0; i < dw_kept_cells(row); i++)
        count += dw_is_value(row->cells[i]);
    return count;
}

/* Whether a number looks like 12,500 or 12.500. */
static bool looks_grouped(const char *text, const char *mark) {
    return *text != '0' && mark > text && mark - text <= 3 &&
           strspn(text, "0123456789") == (size_t)(mark - text) &&
           strspn(mark + 1, "0123456789") == 3 && !mark[4];
}

bool dw_note_decimal_mark(dw_decimal_mark *decimal, dw_csv_cell cell, size_t line, double largest,
                          dw_message *number) {
    const dw_message typed = *number = number_text(cell);
    char *mark = strpbrk(number->text, ".,");
    if (!mark)
        return true;
    const char used = *mark;
    double value = 0;
    *mark = '.';
    if (!dw_parse_number(number->text, &value)) {
        *number = typed;
        return true;
    }
    if (!decimal->mark) {
        decimal->mark = used;
        decimal->first_line = line;
    }
    if (used != decimal->mark)
        return dw_refuse(decimal->file, line,
                         "%.40s has '%c' where line %zu has '%c': use one decimal mark, and no "
                         "separator in thousands",
                         typed.text, used, decimal->first_line, decimal->mark);
    /* Semicolons go with decimal commas, and the other separators with points. */
    const char usual = decimal->separator == ';' ? ',' : '.';
    if (used == usual || !looks_grouped(number->text, mark) || 1000 * value > largest) {
        decimal->is_proven = true;
    } else if (!decimal->ambiguous_line) {
        decimal->ambiguous_line = line;
        decimal->ambiguous = typed;
    }
    return true;
}

bool dw_check_decimal_mark(const dw_decimal_mark *decimal) {
    return decimal->is_proven || !decimal->ambiguous_line ||
           dw_refuse(decimal->file, decimal->ambiguous_line,
                     "the '%c' in %.40s may mark decimals or thousands: write the number with no "
                     "separator in thousands, or with other than three decimals",
                     decimal->mark, decimal->ambiguous.text);
}
