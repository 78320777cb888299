#include "survey/spec/words.h"
#include "text/text_table.h"

#include <math.h>
#include <string.h>

enum { LONGEST_NAME = 40 };

/* A smaller slope is more likely to be a mass ratio. */
#define SMALLEST_LIKELY_SLOPE 1e-3

static const struct {
    const char *typed, *name;
} synonyms[] = {
    {"spin", "chi"},   {"χ", "chi"},  {"Χ", "chi"},          {"𝜒", "chi"},
    {"h_0", "h0"},     {"h₀", "h0"},  {"γ", "gamma"},        {"softening", "b"},
    {"m_dot", "mdot"}, {"ṁ", "mdot"}, {"eccentricity", "e"}, {"ecc", "e"},
};

static int fold(char c) {
    if (c == '-' || c == ' ')
        return '_';
    return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

static bool same_folded(const char *left, const char *right) {
    while (*left && fold(*left) == fold(*right))
        left++, right++;
    return !*left && !*right;
}

bool dw_is_name(const char *typed, const char *name) {
    if (same_folded(typed, name))
        return true;
    for (size_t i = 0; i < sizeof synonyms / sizeof *synonyms; i++)
        if (same_folded(typed, synonyms[i].typed))
            return strcmp(name, synonyms[i].name) == 0;
    return false;
}

const dw_field *dw_find_field(dw_table table, const char *typed) {
    const dw_field *field = NULL;
    for (size_t i = 0; (field = dw_fields(table, i)); i++)
        if (dw_is_name(typed, field->name))
            break;
    return field;
}

static size_t smaller(size_t left, size_t right) {
    return left < right ? left : right;
}

/* Insertions, deletions, replacements and swaps of neighbours that turn one word into the other. */
static size_t edit_distance(const char *from, size_t rows, const char *to, size_t columns) {
    size_t edits[LONGEST_NAME + 1][LONGEST_NAME + 1];
    for (size_t i = 0; i <= rows; i++)
        edits[i][0] = i;
    for (size_t j = 0; j <= columns; j++)
        edits[0][j] = j;
    for (size_t i = 1; i <= rows; i++)
        for (size_t j = 1; j <= columns; j++) {
            size_t best = edits[i - 1][j - 1] + (fold(from[i - 1]) != fold(to[j - 1]));
            best = smaller(best, smaller(edits[i - 1][j], edits[i][j - 1]) + 1);
            if (i > 1 && j > 1 && fold(from[i - 1]) == fold(to[j - 2]) &&
                fold(from[i - 2]) == fold(to[j - 1]))
                best = smaller(best, edits[i - 2][j - 2] + 1);
            edits[i][j] = best;
        }
    return edits[rows][columns];
}

void dw_guess_offer(dw_guess *guess, const char *name) {
    const size_t typed = strlen(guess->typed);
    const size_t length = strlen(name);
    if (typed > LONGEST_NAME || length > LONGEST_NAME)
        return;
    size_t distance = edit_distance(guess->typed, typed, name, length);
    const bool shortened = typed >= 3 && strstr(name, guess->typed);
    if (shortened)
        distance = smaller(distance, 2);
    const size_t longer = typed > length ? typed : length;
    if ((shortened || 3 * distance <= longer + 1) &&
        (!guess->nearest || distance < guess->distance)) {
        guess->nearest = name;
        guess->distance = distance;
    }
}

dw_message dw_list_choices(const dw_field *field, const char *separator) {
    dw_message list = {""};
    for (const char *const *name = field->names; *name; name++)
        dw_list_add(&list, separator, *name);
    return list;
}

static bool parse_choice(const dw_field *field, const char *text, double *value, dw_message *why) {
    dw_guess guess = {.typed = text};
    for (int i = 0; field->names[i]; i++) {
        if (dw_is_name(text, field->names[i])) {
            *value = i;
            return true;
        }
        dw_guess_offer(&guess, field->names[i]);
    }
    const dw_message choices = dw_list_choices(field, ", ");
    if (guess.nearest)
        return dw_explain(why, "%s cannot be '%.40s': did you mean %s? The choices are %s",
                          field->name, text, guess.nearest, choices.text);
    return dw_explain(why, "%s cannot be '%.40s': choose one of %s", field->name, text,
                      choices.text);
}

static bool parse_boolean(const dw_field *field, const char *text, double *value, dw_message *why) {
    static const char *const words[] = {"false", "true", "no", "yes", "off", "on", "0", "1"};
    for (size_t i = 0; i < sizeof words / sizeof *words; i++)
        if (dw_is_name(text, words[i])) {
            *value = (double)(i % 2);
            return true;
        }
    return dw_explain(why, "%s cannot be '%.40s': write true or false", field->name, text);
}

static const char *number_cure(const dw_field *field, const char *text) {
    if (strstr(text, ", "))
        return "give one number, or in a spec's grid a list in brackets such as [1, 2]";
    if (strchr(text, ','))
        return "write decimals with a point, as in 0.05, and thousands with no separator";
    if (field->type == DW_AUTO_INTEGER)
        return "write a whole number, or auto";
    if (strcmp(field->name, "b") == 0)
        return "write a finite number such as 0.6, or matched";
    return "write a finite number such as 12, 0.05 or 1e-5, with no unit";
}

static bool parse_quantity(const dw_field *field, const char *text, double *value,
                           dw_message *why) {
    if (field->type == DW_AUTO_INTEGER && dw_is_name(text, "auto")) {
        *value = 0;
        return true;
    }
    if (strcmp(field->name, "b") == 0 && dw_is_name(text, "matched")) {
        *value = DW_MATCHED_SOFTENING;
        return true;
    }
    if (!dw_parse_number(text, value))
        return dw_explain(why, "%s = '%.40s' is not a number: %s", field->name, text,
                          number_cure(field, text));
    if (field->type == DW_AUTO_INTEGER && *value == 0)
        return dw_explain(why,
                          "%s = 0 is past its limits: give a whole number from %g to %g, or auto",
                          field->name, field->min, field->max);
    if (strcmp(field->name, "a") == 0 && fabs(*value) < 1)
        return dw_explain(
            why,
            "a = %.40s is past its limits: a is the orbital radius in M, from %g to %g; "
            "the spin is chi",
            text, field->min, field->max);
    return dw_field_check(field, *value, why) == DW_SUCCESS;
}

bool dw_parse_field(const dw_field *field, const char *text, double *value, dw_message *why) {
    if (!*text)
        return dw_explain(why, "%s is empty: give it a value", field->name);
    if (field->type == DW_CHOICE)
        return parse_choice(field, text, value, why);
    if (field->type == DW_BOOLEAN)
        return parse_boolean(field, text, value, why);
    return parse_quantity(field, text, value, why);
}

bool dw_is_suspicious(const dw_field *field, double value, dw_message *why) {
    if (strcmp(field->name, "q") != 0 || value == 0 || !(fabs(value) < SMALLEST_LIKELY_SLOPE))
        return false;
    *why = dw_format(
        "q = %g is taken as the slope of the squared sound speed: q is not the mass ratio, "
        "which scales out of a torque in Gamma0",
        value);
    return true;
}
