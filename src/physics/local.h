/* The equations at one real radius (real_*) and at one complex radius (complex_*). */
#ifndef DW_PHYSICS_LOCAL_H
#define DW_PHYSICS_LOCAL_H

#include "physics/model.h"

#include <complex.h>
#include <math.h>

/* With U = V/m and I the potential I_m, no coefficient of the master equations depends on m:
 *   eta'  = C00 eta + (C01 + m^2 C01_WAVE) U + I S0
 *   U'    = C10 eta + C11 U + I S1
 *   dT/dr = 4 pi m Im[I (T0 eta + T1 U)]
 *   F     = -4 pi m FLUX Im(U conj(eta))
 * BUOYANCY is what adiabatic gas has in T1 and isothermal gas lacks. */
typedef enum {
    DW_C00,
    DW_C01,
    DW_C01_WAVE,
    DW_C10,
    DW_C11,
    DW_S0,
    DW_S1,
    DW_T0,
    DW_T1,
    DW_FLUX,
    DW_BUOYANCY,
    DW_TERMS
} dw_term;

#define NUMBER double
#define NAMED(name) real_##name
#define NUMBER_OF(x) (x)
#define SQRT sqrt
#define EXP exp
#define LOG log
#include "physics/equations.inc"

#define NUMBER double complex
#define NAMED(name) complex_##name
#define NUMBER_OF(x) (x)
#define SQRT csqrt
#define EXP cexp
#define LOG clog
#include "physics/equations.inc"

#endif
