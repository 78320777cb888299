/* The Lindblad torque on a pressureless disk: Hegade, Gammie & Yunes, arXiv:2510.03564, Eqs. (18)
 * to (24). */
#include <diskwake/diskwake.h>

#include <gsl/gsl_poly.h>
#include <gsl/gsl_sf_bessel.h>
#include <math.h>

/* Their polynomials P and N/2 are a^(7/2) times a sum over i and j of table[i][j] s^i a^j, with s =
 * chi / sqrt(a). */
enum { SPIN_TERMS = 8, RADIUS_TERMS = 5 };
typedef double polynomial[SPIN_TERMS][RADIUS_TERMS];

static const polynomial p_table = {
    {-2376, 3348, -1626, 331, -21},
    {6912, -8160, 2880, -360},
    {-6900, 6936, -1485, 113},
    {1760, -2112, -72},
    {1170, 309, 177},
    {-512, -408},
    {-147, 171},
    {72},
};
static const polynomial n_table = {
    {-1188, 1800, -927, 190, -12},
    {3168, -4140, 1644, -207},
    {-2520, 2946, -864, 65},
    {-244, -96, -15},
    {1125, -570, 90},
    {-236, 63},
    {-180, 45},
    {63},
};

static double evaluate(const polynomial table, double a, double chi) {
    double by_spin[SPIN_TERMS];
    for (int i = 0; i < SPIN_TERMS; i++)
        by_spin[i] = gsl_poly_eval(table[i], RADIUS_TERMS, a);
    return pow(a, 3.5) * gsl_poly_eval(by_spin, SPIN_TERMS, chi / sqrt(a));
}

double dw_pressureless(double a, double chi, double h0, double p, double m_max) {
    const double root = sqrt(a), x = sqrt(root), period = chi + a * root;
    const double A = a * a - 6 * a + 8 * chi * root - 3 * chi * chi;
    const double B = a * root - 3 * root + 2 * chi, D = a * a - 2 * a + chi * chi;
    const double X = 2 * x * sqrt(A * B) / (3 * D);
    if (!(fabs(chi) < 1 && a > dw_isco(chi) && X > 1e-100 && X < 100))
        return NAN;

    const double P = evaluate(p_table, a, chi), N = 2 * evaluate(n_table, a, chi);
    const double K0 = gsl_sf_bessel_K0(X), K1 = gsl_sf_bessel_K1(X), ratio = sqrt(A / B) / x;
    const double F0 = K0 + ratio / 2 * K1, P_F2 = P * K0 + N * ratio * K1;
    const double common = pow(a, 4) * pow(B / period, 3) / (A * D * D);
    const double E1 = common * F0 * (32. / 9 * B * p * F0 + 8. / 27 * P_F2 / (A * D * D));
    return -pow(m_max * h0, 2) * E1 * pow(period / a, 3) / a;
}
