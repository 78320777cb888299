#include "physics/field/frozen_distance.h"

#include <stdlib.h>

void dw_frozen_distance2(const dw_model *model, number r, const double *haversine, int count,
                         number *s2) {
    for (int j = 0; j < count; j++) {
        const double softening = model->field.softening, a = model->orbit.a;
        const double A = model->orbit.radial_metric, B = model->orbit.azimuthal_metric;
        /* r cos Psi - a and sin^2 Psi, in forms that stay accurate near the secondary. */
        const number x = number_of(haversine[j]), along = (r - a) - 2 * r * x;
        s2[j] = softening * softening + A * along * along + 4 * B * r * r * (x * (1 - x));
    }
}

/* With x = r/a and c = cos Psi, s^2 is s(0)^2 (1 - 2 u c x + (v + w c^2) x^2). The coefficient of
 * x^n in 1/s obeys Legendre's recurrence, and is kept as its harmonics in Psi. */
void dw_frozen_series(const dw_model *model, dw_perturber_series *series) {
    enum { DEGREE = DW_SERIES_DEGREE };
    number at_centre = number_of(0);
    dw_frozen_distance2(model, number_of(0), &(double){0}, 1, &at_centre);
    const double a = model->orbit.a, centre = real_part(at_centre);
    const double u = model->orbit.radial_metric * a * a / centre;
    const double v = model->orbit.azimuthal_metric * a * a / centre, w = u - v;
    double harmonics[DEGREE + 2][DEGREE + 3] = {{0}, {1 / sqrt(centre)}}; /* [n + 1][m] */

    for (int n = 1; n <= DEGREE; n++) {
        const double *last = harmonics[n], *before = harmonics[n - 1];
        const double of_last = u * (2 * n - 1) / (2 * n), of_before = (n - 1.0) / n;
        for (int m = n % 2; m <= n; m += 2)
            harmonics[n + 1][m] = of_last * (last[abs(m - 1)] + last[m + 1]) -
                                  of_before * ((v + w / 2) * before[m] +
                                               w / 4 * (before[abs(m - 2)] + before[m + 2]));
    }
    for (int m = 0; m <= DEGREE; m++)
        for (int j = 0; j < DW_SERIES_TERMS; j++) {
            const int n = 2 * j + m % 2;
            series->term[m][j] = n <= DEGREE ? harmonics[n + 1][m] : 0;
        }
}
