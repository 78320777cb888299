/* What the solver's tests share. */
#ifndef DW_TESTS_SOLVER_SUPPORT_H
#define DW_TESTS_SOLVER_SUPPORT_H

#include <diskwake/diskwake.h>

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <gsl/gsl_rng.h>
#include <math.h>
#include <stdbool.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

/* The initialiser of a dw_disk. */
#define POWER_LAW(a, chi, h0, p, q, b)                                                             \
    { a, chi, h0, p, q, b, .mdot = 0 }

#define ECCENTRIC(radius, eccentricity, chi, h0, p, q)                                             \
    { radius, chi, h0, p, q, DW_DEFAULT_SOFTENING, .e = (eccentricity) }

/* Fails on NaN too. */
#define assert_near(value, expected, allowed)                                                      \
    check_near(value, expected, allowed, #value, __FILE__, __LINE__)
void check_near(double value, double expected, double allowed, const char *text, const char *file,
                int line);

dw_settings defaults(void);
dw_settings defaults_3d(void);
dw_settings defaults_eccentric(void);
dw_settings defaults_cooling(double gamma);
dw_settings defaults_polytrope(double gamma);

/* Each fails the test unless the call succeeds. */
dw_solver *solver_for(dw_settings settings);
dw_result torque_of(dw_settings settings, dw_disk disk);
dw_mode mode_of(dw_settings settings, dw_disk disk, int m);

/* Whether this CPU and build have a vector path. */
bool has_simd(int simd);

/* The rows of a disk's table. `thickness` is the aspect ratio, unless is_sound_speed is set. */
enum { MOST_ROWS = 3000 };
typedef struct {
    size_t count;
    bool is_sound_speed;
    double r[MOST_ROWS], density[MOST_ROWS], thickness[MOST_ROWS];
} rows;

/* A power law's rows, even in ln r. `ring` adds the ring of examples/models/bump.c. */
void fill_rows(rows *out, dw_disk disk, bool ring, double r_first, double r_last, size_t count);

/* Each fails the test unless the call succeeds. */
dw_disk_table *table_of(const rows *in);
dw_solver *solver_with(dw_settings settings, const dw_disk_table *table);
dw_result torque_with(dw_solver *solver, dw_disk disk);

/* max(1, |value|), to which the tolerance is relative. */
double scale_of(double value);

/* torque_error over that of the torque. */
double relative_error(dw_result result);

/* The five results of an eccentric orbit, each within `allowed` times its scale. */
void assert_results_near(dw_result value, dw_result expected, double allowed);

gsl_rng *seeded(unsigned long seed);

/* A disk of the kind that surveys hold: h0 <= 0.15, |p| <= 3, 0 <= q <= 1.5, |chi| <= 0.99, from
 * just outside the ISCO to a = 1e6. */
dw_disk ordinary_disk(gsl_rng *random, double thinnest);

/* A disk and a circular orbit from anywhere within the limits. */
dw_disk any_disk(gsl_rng *random);

#endif
