#include "io/trailer.h"

#include "io/files.h"
#include "io/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#define MARK "diskwake"

/* A trailer is the gaps, the CRC-32 of all before it but the gaps' contents, and the mark. Each
 * number takes 8 bytes, the least significant first. */
enum {
    WORD = 8,
    CRC_AT = 2 * WORD * DW_TRAILER_GAPS,
    MARK_AT = CRC_AT + WORD,
    SIZE = MARK_AT + WORD
};

static uint64_t get_word(const unsigned char *bytes) {
    uint64_t word = 0;
    for (int i = WORD - 1; i >= 0; i--)
        word = word << 8U | bytes[i];
    return word;
}

static void put_word(unsigned char *bytes, uint64_t word) {
    for (int i = 0; i < WORD; i++, word >>= 8U)
        bytes[i] = (unsigned char)word;
}

static bool read_at(int file, void *bytes, size_t size, uint64_t offset) {
    return pread(file, bytes, size, (off_t)offset) == (ssize_t)size;
}

static bool add_range(int file, uint64_t from, uint64_t to, uLong *crc) {
    unsigned char bytes[1 << 16];
    for (; from < to; from += sizeof bytes) {
        const size_t size = to - from < sizeof bytes ? to - from : sizeof bytes;
        if (!read_at(file, bytes, size, from))
            return false;
        *crc = crc32_z(*crc, bytes, size);
    }
    return true;
}

/* The checksum for a trailer that begins at `end`. False if its gaps or the file cannot be read. */
static bool compute(int file, uint64_t end, const unsigned char *trailer, uLong *crc) {
    uint64_t from = 0;
    *crc = 0;
    for (size_t i = 0; i < DW_TRAILER_GAPS; i++) {
        const uint64_t offset = get_word(trailer + 2 * i * WORD);
        const uint64_t size = get_word(trailer + (2 * i + 1) * WORD);
        if (size == 0)
            continue;
        if (offset < from || offset > end || size > end - offset ||
            !add_range(file, from, offset, crc))
            return false;
        from = offset + size;
    }
    if (!add_range(file, from, end, crc))
        return false;
    *crc = crc32_z(*crc, trailer, CRC_AT);
    return true;
}

bool dw_trailer_append(const char *path, const dw_trailer_gap gaps[DW_TRAILER_GAPS],
                       dw_error *error) {
    unsigned char trailer[SIZE];
    for (size_t i = 0; i < DW_TRAILER_GAPS; i++) {
        put_word(trailer + 2 * i * WORD, gaps[i].offset);
        put_word(trailer + (2 * i + 1) * WORD, gaps[i].size);
    }
    memcpy(trailer + MARK_AT, MARK, WORD);

    const int file = open(path, O_RDWR | O_CLOEXEC);
    if (file < 0)
        return dw_file_unwritable(path, errno, error);
    const off_t end = lseek(file, 0, SEEK_END);
    uLong crc = 0;
    int cause = end >= 0 && compute(file, (uint64_t)end, trailer, &crc) ? 0 : EIO;
    put_word(trailer + CRC_AT, crc);
    if (cause == 0)
        cause = dw_file_write(file, trailer, sizeof trailer);
    if (close(file) != 0 && cause == 0)
        cause = errno;
    return cause == 0 || dw_file_unwritable(path, cause, error);
}

/* Whether the file is longer than HDF5's superblock says, by a trailer or a part of one. */
static bool has_room_for_trailer(int file, uint64_t size) {
    enum { VERSION_AT = 8, OUR_VERSION = 2, END_AT = 28 };
    unsigned char superblock[END_AT + WORD];
    if (!read_at(file, superblock, sizeof superblock, 0) || superblock[VERSION_AT] != OUR_VERSION)
        return false;
    const uint64_t end = get_word(superblock + END_AT);
    return end < size && size - end <= SIZE;
}

/* Whether the objects in a heap of texts fill it exactly, as the HDF5 file format says they must.
 * The heap and each object begin with a header whose second word is their size. Object 0 is the
 * free space, and only its size includes its header. */
static bool heap_is_whole(int file, uint64_t start) {
    unsigned char header[2 * WORD];
    if (!read_at(file, header, sizeof header, start))
        return false;
    const uint64_t heap_size = get_word(header + WORD);
    for (uint64_t at = sizeof header; at + sizeof header <= heap_size;) {
        if (!read_at(file, header, sizeof header, start + at))
            return false;
        const uint64_t size = get_word(header + WORD);
        if (header[0] == 0 && header[1] == 0)
            return size == heap_size - at;
        if (size > heap_size - at - sizeof header)
            return false;
        at += sizeof header + (size + WORD - 1) / WORD * WORD;
    }
    return true;
}

/* For a file without a trailer. It looks at the heaps near the start, where nearly all texts are.
 */
static bool has_broken_heap(int file) {
    enum { SEARCHED_BYTES = 1 << 18 };
    static const char signature[WORD] = "GCOL\1";
    char *bytes = dw_must_alloc(SEARCHED_BYTES, 1);
    const ssize_t count = pread(file, bytes, SEARCHED_BYTES, 0);
    bool broken = false;
    for (ssize_t at = 0; !broken && at + WORD <= count; at++)
        broken = memcmp(bytes + at, signature, WORD) == 0 && !heap_is_whole(file, (uint64_t)at);
    free(bytes);
    return broken;
}

bool dw_trailer_finds_damage(int file) {
    struct stat status;
    if (fstat(file, &status) != 0 || status.st_size < SIZE)
        return false;
    const uint64_t end = (uint64_t)status.st_size - SIZE;
    unsigned char trailer[SIZE];
    if (!read_at(file, trailer, SIZE, end) || memcmp(trailer + MARK_AT, MARK, WORD) != 0)
        return has_room_for_trailer(file, (uint64_t)status.st_size) || has_broken_heap(file);
    uLong crc = 0;
    return !compute(file, end, trailer, &crc) || crc != get_word(trailer + CRC_AT);
}
