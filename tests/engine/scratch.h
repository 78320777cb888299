/* What the unit tests share: a folder to write in, and seeded random numbers. */
#ifndef DW_TESTS_ENGINE_SCRATCH_H
#define DW_TESTS_ENGINE_SCRATCH_H

#include "io/memory.h"

#include <ftw.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

static inline int remove_entry(const char *path, const struct stat *status, int type,
                               struct FTW *place) {
    (void)status, (void)type, (void)place;
    return remove(path);
}

/* A set-up and a tear-down: *state is the path of a new folder. */
static inline int make_folder(void **state) {
    const char *parent = getenv("TMPDIR");
    *state = dw_must_format("%s/diskwake-XXXXXX", parent ? parent : "/tmp");
    return mkdtemp(*state) ? 0 : -1;
}

static inline int remove_folder(void **state) {
    const int status = nftw(*state, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
    free(*state);
    return status;
}

/* Below `limit`, from Knuth's linear congruential generator. */
static inline uint64_t draw(uint64_t *seed, uint64_t limit) {
    *seed = *seed * 6364136223846793005U + 1442695040888963407U;
    return (*seed >> 33) % limit;
}

#endif
