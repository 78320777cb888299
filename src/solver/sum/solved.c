#include "solver/sum/solved.h"

#include <stdlib.h>

bool dw_solved_add(dw_solved *solved, const dw_mode *modes, size_t count) {
    dw_mode *all = dw_reserve(&solved->modes, solved->count + count, sizeof *all);
    if (!all)
        return false;
    /* Merging from the highest mode down needs no second array. */
    size_t old = solved->count;
    solved->count += count;
    while (count) {
        dw_mode *next = &all[old + count - 1];
        *next = old && all[old - 1].m > modes[count - 1].m ? all[--old] : modes[--count];
    }
    return true;
}

static int compare_m(const void *m, const void *mode) {
    return *(const int *)m - ((const dw_mode *)mode)->m;
}

const dw_mode *dw_find_mode(const dw_mode *modes, size_t count, int m) {
    return count ? bsearch(&m, modes, count, sizeof *modes, compare_m) : NULL;
}

const dw_mode *dw_solved_mode(const dw_solved *solved, int m) {
    return dw_find_mode(solved->modes.data, solved->count, m);
}
