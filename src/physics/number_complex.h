/* `number` as a complex double; see number.h. */
#ifndef DW_PHYSICS_NUMBER_COMPLEX_H
#define DW_PHYSICS_NUMBER_COMPLEX_H

#include <complex.h>
#include <math.h>

#define DW_NUMBER_NAME off_axis
typedef double complex number;

static inline number number_of(double x) {
    return x;
}

static inline double real_part(number z) {
    return creal(z);
}

static inline double squared_modulus(number z) {
    return creal(z) * creal(z) + cimag(z) * cimag(z);
}

/* csqrt and clog spend most of their time guarding against extreme arguments. A path near the real
 * axis has none, so these two take a shorter way in the right half-plane. */
static inline number number_sqrt(number z) {
    if (!(creal(z) > 0))
        return csqrt(z);
    const double real = sqrt(0.5 * (creal(z) + sqrt(squared_modulus(z))));
    return real + 0.5 * cimag(z) / real * I;
}

static inline number number_log(number z) {
    return creal(z) > 0 ? 0.5 * log(squared_modulus(z)) + atan(cimag(z) / creal(z)) * I : clog(z);
}

#define number_exp cexp

#endif
