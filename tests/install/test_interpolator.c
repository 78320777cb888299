/* The interpolator's public calls, on functions that are known. */
#include <diskwake/interpolator.h>

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

enum { MOST_AXES = 6, MOST_NODES = 8, GRIDS = 60, POINTS = 20 };

#define assert_near(found, wanted, slack) assert_true(fabs((found) - (wanted)) <= (slack))

static double draw(uint64_t *seed) {
    *seed = *seed * 6364136223846793005U + 1442695040888963407U;
    return ldexp((double)(*seed >> 11U), -53);
}

/* Uneven axes that begin below 0, so that none is logarithmic. */
typedef struct {
    size_t axes, size, counts[MOST_AXES];
    double nodes[MOST_AXES][MOST_NODES];
    dw_interpolator *f;
} grid;

/* A product of polynomials, each of the highest degree that its axis can hold, less a constant that
 * makes it change its sign. It is differentiated by the axis `by`, if there is one. */
static double polynomial(const grid *self, const double *point, size_t by) {
    double product = 1, first = 1;
    for (size_t i = 0; i < self->axes; i++) {
        const double degree = fmin(3, (double)self->counts[i] - 1), x = point[i] + 2;
        product *= i == by ? degree * pow(x, degree - 1) : pow(x, degree);
        first *= pow(self->nodes[i][0] + 2, degree);
    }
    return by < self->axes ? product : product - first;
}

static grid random_grid(uint64_t *seed) {
    grid self = {.axes = 1 + (size_t)(MOST_AXES * draw(seed)), .size = 1};
    const double *nodes[MOST_AXES];
    for (size_t i = 0; i < self.axes; i++) {
        self.size *= self.counts[i] = 2 + (size_t)((MOST_NODES - 1) * draw(seed));
        for (size_t k = 0; k < self.counts[i]; k++)
            self.nodes[i][k] = k ? self.nodes[i][k - 1] + 0.1 + 0.3 * draw(seed) : -0.5;
        nodes[i] = self.nodes[i];
    }
    double *values = calloc(self.size + 1, sizeof *values);
    for (size_t row = 0; values && row < self.size; row++) {
        double point[MOST_AXES] = {0};
        for (size_t i = self.axes, rest = row; i-- > 0; rest /= self.counts[i])
            point[i] = self.nodes[i][rest % self.counts[i]];
        values[row] = polynomial(&self, point, SIZE_MAX);
    }
    assert_int_equal(dw_interpolator_new(&self.f, self.axes, NULL, self.counts, nodes, NULL), 0);
    assert_int_equal(dw_interpolator_add(self.f, NULL, values, NULL, NULL), DW_SUCCESS);
    free(values);
    return self;
}

static void check_point(const grid *self, const double *point, const double *batch) {
    double value = 0, gradient[MOST_AXES] = {0};
    assert_int_equal(dw_interpolator_at(self->f, point, &value, gradient), 0);
    const double slack = 1e-9 * pow(4, (double)self->axes) * (1 + fabs(value));
    assert_near(value, polynomial(self, point, SIZE_MAX), slack);
    assert_near(value, batch[0], 0);
    for (size_t i = 0; i < self->axes; i++) {
        assert_near(gradient[i], polynomial(self, point, i), slack);
        assert_near(gradient[i], batch[(1 + i) * POINTS], 0);
    }
}

static void polynomials_and_their_gradients_are_exact(void **state) {
    (void)state;
    uint64_t seed = 1;
    for (int round = 0; round < GRIDS; round++) {
        const grid self = random_grid(&seed);
        double points[MOST_AXES][POINTS] = {{0}}, batch[(1 + MOST_AXES) * POINTS];
        const double *by_axis[MOST_AXES] = {0};
        for (size_t i = 0; i < self.axes; i++) {
            by_axis[i] = points[i];
            for (size_t k = 0; k < POINTS; k++)
                points[i][k] = -0.5 + (self.nodes[i][self.counts[i] - 1] + 0.5) * draw(&seed);
        }
        assert_int_equal(dw_interpolator_batch(self.f, POINTS, by_axis, batch, batch + POINTS), 0);
        for (size_t k = 0; k < POINTS; k++) {
            double point[MOST_AXES] = {0};
            for (size_t i = 0; i < self.axes; i++)
                point[i] = points[i][k];
            check_point(&self, point, batch + k);
        }
        dw_interpolator_free(self.f);
    }
}

static const double RADII[] = {1, 2, 4, 8, 16, 32};

static dw_interpolator *over_radii(void) {
    dw_interpolator *f = NULL;
    assert_int_equal(
        dw_interpolator_new(&f, 1, NULL, (size_t[]){6}, (const double *[]){RADII}, NULL), 0);
    return f;
}

static void a_missing_value_spoils_only_its_cells_and_its_column(void **state) {
    (void)state;
    dw_interpolator *f = over_radii();
    assert_int_equal(dw_interpolator_add(f, NULL, (double[]){0, 1, NAN, 3, 4, 5}, NULL, NULL), 0);
    const double errors[] = {0.1, 0.1, 0.1, 0.1, 0.1, 1.5};
    assert_int_equal(dw_interpolator_add(f, NULL, RADII, errors, NULL), 0);
    double values[2], parts[4];
    assert_int_equal(dw_interpolator_at(f, (double[]){3}, values, NULL), 1);
    assert_true(isnan(values[0]));
    assert_near(values[1], 3, 1e-12);
    assert_int_equal(dw_interpolator_at(f, (double[]){20}, values, NULL), 1);
    assert_near(values[0], log2(20), 1e-12);
    assert_int_equal(dw_interpolator_error(f, (double[]){8}, values, parts), 0);
    assert_near(values[1], 8 * expm1(0.1), 1e-6);
    assert_true(parts[2] == 0 && parts[3] == values[1]);
    dw_interpolator_free(f);
}

static void cells_and_their_middles(void **state) {
    (void)state;
    dw_interpolator *f = over_radii();
    size_t below = 0, above = 0;
    assert_true(dw_interpolator_cell(f, (double[]){5}, &below, &above) && below == 2 && above == 3);
    assert_true(dw_interpolator_cell(f, (double[]){32}, &below, &above) && below == 5 &&
                above == 5);
    assert_false(dw_interpolator_cell(f, (double[]){33}, &below, &above));
    assert_false(dw_interpolator_cell(f, (double[]){NAN}, &below, &above));
    assert_near(dw_interpolator_middle(f, 0, 2), sqrt(32), 1e-14);
    assert_true(isnan(dw_interpolator_middle(f, 0, 5)) && isnan(dw_interpolator_middle(f, 1, 0)));
    dw_interpolator_free(f);
}

static void bad_input_is_refused_with_the_cure(void **state) {
    (void)state;
    dw_interpolator *f = over_radii();
    dw_message why;
    const double nothing[] = {NAN, NAN, NAN, NAN, INFINITY, NAN};
    assert_int_equal(dw_interpolator_add(f, "torque", nothing, NULL, &why), DW_BAD_INPUT);
    assert_non_null(strstr(why.text, "no row has a value of torque"));
    dw_interpolator_free(f);
    const double *nodes[] = {(double[]){1, 3, 3}};
    assert_int_equal(dw_interpolator_new(&f, 1, NULL, (size_t[]){3}, nodes, &why), DW_BAD_INPUT);
    assert_non_null(strstr(why.text, "ascending"));
    assert_int_equal(dw_interpolator_new(&f, 1, NULL, (size_t[]){1}, nodes, NULL), DW_BAD_INPUT);
    assert_int_equal(dw_interpolator_new(&f, 17, NULL, NULL, NULL, NULL), DW_BAD_INPUT);
    assert_null(f);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(polynomials_and_their_gradients_are_exact),
        cmocka_unit_test(a_missing_value_spoils_only_its_cells_and_its_column),
        cmocka_unit_test(cells_and_their_middles),
        cmocka_unit_test(bad_input_is_refused_with_the_cure),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
