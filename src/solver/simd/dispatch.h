/* Chooses the vector path at run time, so that one binary serves every node. */
#ifndef DW_SIMD_DISPATCH_H
#define DW_SIMD_DISPATCH_H

#include <stdbool.h>

/* The width of the widest path. */
enum { DW_MOST_LANES = 8 };

/* Replaces DW_SIMD_AUTO in *simd by the widest path of this CPU. False if this CPU lacks *simd. */
bool dw_choose_simd(int *simd);

#endif
