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

/* csqrt and clog spend most of their time on extreme arguments, which a path near the real axis
 * does not have. */
static inline double complex_norm(double complex z) {
    return creal(z) * creal(z) + cimag(z) * cimag(z);
}

static inline double complex complex_root(double complex z) {
    if (!(creal(z) > 0))
        return csqrt(z);
    const double real = sqrt(0.5 * (creal(z) + sqrt(complex_norm(z))));
    return real + 0.5 * cimag(z) / real * I;
}

static inline double complex complex_log(double complex z) {
    return creal(z) > 0 ? 0.5 * log(complex_norm(z)) + atan(cimag(z) / creal(z)) * I : clog(z);
}

#define NUMBER double complex
#define NAMED(name) complex_##name
#define NUMBER_OF(x) (x)
#define SQRT complex_root
#define EXP cexp
#define LOG complex_log
#include "physics/equations.inc"

#endif
