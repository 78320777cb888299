#include "solver/three_d/polytrope.h"

#include "physics/thickness.h"
#include "solver/ode/rules.h"
#include "solver/three_d/level.h"

#include <gsl/gsl_eigen.h>
#include <gsl/gsl_linalg.h>
#include <stdlib.h>
#include <string.h>

/* The bases of each level, and the nodes of their rules in height. The error estimate rests on
 * these values. A finer basis needs the finer cells at the orbit that its level has. */
static const struct {
    int size;
    double knee;
    int heights;
} bases[DW_LEVELS][DW_POLYTROPE_BASES] = {
    {{4, 1.0, 16}, {8, 0.2, 20}},
    {{8, 0.6, 20}, {8, 0.08, 20}},
    {{8, 0.4, 20}, {12, 0.05, 32}},
    {{8, 0.7, 32}, {16, 0.03, 64}},
    {{12, 0.4, 32}, {20, 0.02, DW_MOST_HEIGHTS}},
};

/* The second basis serves the modes from this m / m_scale on. */
#define FIRST_HIGH_MODE 0.4

int dw_polytrope_basis_for(double scaled_m) {
    return scaled_m >= FIRST_HIGH_MODE;
}

typedef double on_heights[DW_MOST_HEIGHTS];

/* The rule for the mean over the column, and the basis at its nodes. */
typedef struct {
    int size, heights;
    on_heights zeta, weight;
    on_heights value[DW_LARGEST_BASIS], slope[DW_LARGEST_BASIS];
} column;

/* A column without a surface below this zeta is cut off there, where the density is below 2e-8. */
#define HIGHEST_ZETA 6.0

/* The nodes crowd towards the midplane and the surface. */
static void lay_rule(column *it, double gamma) {
    const double top = fmin(dw_surface_height(gamma), HIGHEST_ZETA);
    double total = 0;
    for (int k = 0; k < it->heights; k++) {
        double t = 0;
        dw_gauss_point(it->heights, k, &t, &it->weight[k]);
        it->zeta[k] = top * pow(sin(M_PI_2 * t * t), 2);
        total += it->weight[k] *= t * sin(M_PI * t * t) * dw_column_density(gamma, it->zeta[k]);
    }
    for (int k = 0; k < it->heights; k++)
        it->weight[k] /= total;
}

/* Of the product of three functions. The second may be NULL. */
static double mean(const column *it, const double *left, const double *factor,
                   const double *right) {
    double sum = 0;
    for (int k = 0; k < it->heights; k++)
        sum += it->weight[k] * left[k] * (factor ? factor[k] : 1) * right[k];
    return sum;
}

/* Function n gains `share` times function i. */
static void add_function(column *it, int n, double share, const column *from, int i) {
    for (int k = 0; k < it->heights; k++) {
        it->value[n][k] += share * from->value[i][k];
        it->slope[n][k] += share * from->slope[i][k];
    }
}

/* By Gram and Schmidt's method, applied twice. */
static void make_polynomials(column *it, double knee) {
    for (int k = 0; k < it->heights; k++)
        it->value[0][k] = 1;
    for (int n = 1; n < it->size; n++) {
        for (int k = 0; k < it->heights; k++) {
            const double x = log1p(it->zeta[k] / knee), before = it->value[n - 1][k];
            it->value[n][k] = x * before;
            it->slope[n][k] = x * it->slope[n - 1][k] + before / (knee + it->zeta[k]);
        }
        for (int i = 0; i < 2 * n; i++)
            add_function(it, n, -mean(it, it->value[n], NULL, it->value[i % n]), it, i % n);
        add_function(it, n, 1 / sqrt(mean(it, it->value[n], NULL, it->value[n])) - 1, it, n);
    }
}

/* Combines the polynomials so that their derivatives are orthogonal too. *to has the same rule, and
 * starts from zero. The constant stays the first. False without memory. */
static bool rotate(const column *from, column *to, double *lambda) {
    const size_t n = (size_t)from->size - 1;
    double stiffness[DW_LARGEST_BASIS * DW_LARGEST_BASIS],
        turn[DW_LARGEST_BASIS * DW_LARGEST_BASIS];
    for (size_t i = 0; i < n * n; i++)
        stiffness[i] = mean(from, from->slope[1 + i / n], NULL, from->slope[1 + i % n]);
    gsl_matrix_view matrix = gsl_matrix_view_array(stiffness, n, n),
                    vectors = gsl_matrix_view_array(turn, n, n);
    gsl_vector_view values = gsl_vector_view_array(lambda + 1, n);
    gsl_eigen_symmv_workspace *work = gsl_eigen_symmv_alloc(n);
    if (!work)
        return false;
    gsl_eigen_symmv(&matrix.matrix, &values.vector, &vectors.matrix, work);
    gsl_eigen_symmv_free(work);
    gsl_eigen_symmv_sort(&values.vector, &vectors.matrix, GSL_EIGEN_SORT_VAL_ASC);
    add_function(to, 0, 1, from, 0);
    for (size_t i = 0; i < n * n; i++)
        add_function(to, (int)(1 + i % n), turn[i], from, (int)(1 + i / n));
    return true;
}

static void set_matrices(dw_polytrope_basis *basis, const column *it, const double *inverse_theta) {
    on_heights zeta2_over_theta;
    for (int k = 0; k < it->heights; k++)
        zeta2_over_theta[k] = basis->zeta2[k] * inverse_theta[k];
    for (int j = 0; j < it->size; j++)
        for (int i = 0; i < it->size; i++) {
            basis->matrix[DW_M][j][i] = mean(it, it->value[i], inverse_theta, it->value[j]);
            basis->matrix[DW_M2][j][i] = mean(it, it->value[i], zeta2_over_theta, it->value[j]);
            basis->matrix[DW_B][j][i] = mean(it, it->value[i], basis->zeta2, it->value[j]);
            basis->matrix[DW_J][j][i] = basis->matrix[DW_J_TRANSPOSED][i][j] =
                mean(it, it->value[i], it->zeta, it->slope[j]);
            basis->matrix[DW_J2][j][i] = mean(it, it->slope[i], basis->zeta2, it->slope[j]);
        }
}

/* While M still has its diagonal. */
static void set_projection(dw_polytrope_basis *basis, const column *it,
                           const double *inverse_theta) {
    const size_t n = (size_t)it->size;
    double factors[DW_LARGEST_BASIS][DW_LARGEST_BASIS];
    memcpy(factors, basis->matrix[DW_M], sizeof factors);
    gsl_matrix_view M = gsl_matrix_view_array_with_tda(*factors, n, n, DW_LARGEST_BASIS);
    gsl_linalg_cholesky_decomp1(&M.matrix);
    for (int k = 0; k < it->heights; k++) {
        for (size_t i = 0; i < n; i++)
            basis->projection[k][i] = it->weight[k] * inverse_theta[k] * it->value[i][k];
        gsl_vector_view row = gsl_vector_view_array(basis->projection[k], n);
        gsl_linalg_cholesky_svx(&M.matrix, &row.vector);
    }
}

static void fill(dw_polytrope_basis *basis, const column *it, double gamma) {
    on_heights inverse_theta;
    for (int k = 0; k < it->heights; k++) {
        basis->zeta2[k] = it->zeta[k] * it->zeta[k];
        inverse_theta[k] = 1 / dw_column_sound_speed2(gamma, it->zeta[k]);
    }
    set_matrices(basis, it, inverse_theta);
    set_projection(basis, it, inverse_theta);
    for (int i = 0; i < it->size; i++) {
        basis->root_n[i] = sqrt(basis->n[i]);
        basis->excess[i] = basis->matrix[DW_M][i][i] - 1;
        basis->matrix[DW_M][i][i] = 0;
    }
}

bool dw_polytrope_init(dw_polytrope_basis *basis, int level, int which, double gamma) {
    const int size = bases[level][which].size;
    *basis =
        (dw_polytrope_basis){.size = size,
                             .softened = (size + DW_MOST_LANES - 1) / DW_MOST_LANES * DW_MOST_LANES,
                             .heights = bases[level][which].heights};
    column *polynomials = calloc(2, sizeof *polynomials);
    if (!polynomials)
        return false;
    column *rotated = polynomials + 1;
    polynomials->size = size;
    polynomials->heights = basis->heights;
    lay_rule(polynomials, gamma);
    *rotated = *polynomials;
    make_polynomials(polynomials, bases[level][which].knee);
    const bool made = rotate(polynomials, rotated, basis->n);
    if (made)
        fill(basis, rotated, gamma);
    free(polynomials);
    return made;
}
