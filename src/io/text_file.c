#include "io/text_file.h"

#include "io/memory.h"

#include <errno.h>
#include <iconv.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum {
    CHUNK = 1 << 16,
    GROWTH = 3, /* the most UTF-8 bytes that one byte of a file becomes */
    NO_BREAK_SPACE = 0xA0,
    EN_DASH = 0x2013,
    ZERO_WIDTH_SPACE = 0x200B,
    NARROW_NO_BREAK_SPACE = 0x202F,
    BYTE_ORDER_MARK = 0xFEFF,
    REPLACEMENT = 0xFFFD,
    DOS_END_OF_FILE = 0x1A
};

/* Reads in chunks, since a pipe has no size. */
static int read_all(dw_text_file *self, FILE *stream, size_t limit) {
    struct stat status;
    if (fstat(fileno(stream), &status) == 0 && (uintmax_t)status.st_size > limit)
        return EFBIG;
    size_t capacity = 0;
    do {
        char *text = self->text = dw_must_grow(self->text, &capacity, self->length + CHUNK + 1, 1);
        self->length += fread(text + self->length, 1, CHUNK, stream);
        text[self->length] = '\0';
        if (ferror(stream))
            return errno ? errno : EIO;
    } while (!feof(stream) && self->length <= limit);
    return self->length > limit ? EFBIG : 0;
}

int dw_text_file_load(dw_text_file *self, size_t limit) {
    FILE *stream = fopen(self->path, "rb");
    if (!stream)
        return errno ? errno : EIO;
    const int error = read_all(self, stream, limit);
    (void)fclose(stream);
    return error;
}

static bool starts_with(const dw_text_file *self, const char *bytes, size_t count) {
    return self->length >= count && memcmp(self->text, bytes, count) == 0;
}

/* Told by the byte-order mark, or else by the zeros in a first character that is ASCII. */
static const char *wide_encoding(const dw_text_file *self) {
    const char *text = self->text;
    if (self->length < 4)
        return NULL;
    if (!text[0] && !text[1])
        return "UTF-32BE";
    if (!text[2] && !text[3])
        return "UTF-32LE";
    if (starts_with(self, "\xFE\xFF", 2) || !text[0])
        return "UTF-16BE";
    if (starts_with(self, "\xFF\xFE", 2) || !text[1])
        return "UTF-16LE";
    return NULL;
}

static void replace_text(dw_text_file *self, char *text, size_t length) {
    free(self->text);
    text[length] = '\0';
    self->text = text;
    self->length = length;
}

static bool convert(dw_text_file *self, const char *encoding) {
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return dw_refuse(self, 0, "this system cannot read %s: save the file as UTF-8", encoding);
    size_t left = self->length;
    size_t room = 2 * left;
    char *text = dw_must_alloc(room + 1, 1);
    char *from = self->text;
    char *to = text;
    const bool whole = iconv(converter, &from, &left, &to, &room) != (size_t)-1;
    (void)iconv_close(converter);

    replace_text(self, text, (size_t)(to - text));
    return whole || dw_refuse(self, 0, "not text, or damaged %s: save it as UTF-8", encoding);
}

/* The next character. A byte that is not UTF-8 is taken as Latin-1. */
static uint32_t take_character(const unsigned char **at) {
    static const uint32_t smallest[] = {0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (*at)++;
    const uint32_t first = bytes[0];
    if (first == 0x96)
        return EN_DASH; /* in Windows' variant; it may be a minus sign */
    if (first < 0xC2 || first > 0xF4)
        return first;
    const unsigned more = 1U + (first >= 0xE0) + (first >= 0xF0);
    uint32_t code = first & (0x3FU >> more);
    for (unsigned i = 1; i <= more; i++) {
        if ((bytes[i] & 0xC0U) != 0x80)
            return first;
        code = code << 6U | (bytes[i] & 0x3FU);
    }
    if (code < smallest[more] || code > 0x10FFFF || (code >= 0xD800 && code < 0xE000))
        return first;
    *at += more;
    return code;
}

static char *put_character(char *to, uint32_t code) {
    static const unsigned char lead[] = {0, 0xC0, 0xE0, 0xF0};
    unsigned more = (unsigned)(code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    *to++ = (char)(lead[more] | code >> 6 * more);
    while (more--)
        *to++ = (char)(0x80U | (code >> 6 * more & 0x3FU));
    return to;
}

/* What stands for a character in the final text; 0 drops it. */
static uint32_t plain_character(uint32_t code, unsigned char next) {
    if (code == '\r')
        return next == '\n' ? 0 : '\n';
    if (code == BYTE_ORDER_MARK || code == ZERO_WIDTH_SPACE || (code == DOS_END_OF_FILE && !next))
        return 0;
    const bool typographic_space = code >= 0x2000 && code <= 0x200A;
    if (code == '\f' || code == NO_BREAK_SPACE || code == NARROW_NO_BREAK_SPACE ||
        typographic_space)
        return ' ';
    /* YAML forbids control characters even in comments, and takes some others for line ends. */
    const bool control = code < ' ' ? code != '\t' && code != '\n' : code >= 0x7F && code < 0xA0;
    if (control || code == 0x2028 || code == 0x2029 || code == 0xFFFE || code == 0xFFFF)
        return REPLACEMENT;
    return code;
}

bool dw_text_file_decode(dw_text_file *self) {
    if (starts_with(self, "\x89HDF", 4))
        return dw_refuse(self, 0,
                         "this is an HDF5 file: give a YAML spec, or a table in plain text");
    if (starts_with(self, "PK\3\4", 4) || starts_with(self, "\xD0\xCF\x11\xE0", 4) ||
        starts_with(self, "\x1F\x8B", 2))
        return dw_refuse(self, 0, "this is a workbook or an archive: save it as plain text (CSV)");
    const char *encoding = wide_encoding(self);
    if (encoding && !convert(self, encoding))
        return false;
    if (strlen(self->text) != self->length)
        return dw_refuse(self, 0, "this is not a text file: save it as plain text in UTF-8");
    char *text = dw_must_alloc(GROWTH * self->length + 1, 1);

    char *to = text;
    for (const unsigned char *at = (const unsigned char *)self->text; *at;) {
        uint32_t code = take_character(&at);
        code = plain_character(code, *at);
        if (code)
            to = put_character(to, code);
    }
    replace_text(self, text, (size_t)(to - text));
    return true;
}
