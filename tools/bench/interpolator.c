/* Times single calls of the interpolator in four dimensions, and the solver on the usual circular
 * disk. It prints the seconds of a call, of one with the gradient, and of a disk. */
#include "cpu_time.h"

#include <diskwake/interpolator.h>

#include <math.h>
#include <stdio.h>

enum { AXES = 4, NODES = 12, ROWS = NODES * NODES * NODES * NODES };
enum { POINTS = 20000, DISKS = 20, ROUNDS = 25 };

/* As in a survey, two axes are geometric. */
static double along(int axis, double share) {
    return axis % 2 ? share : 10 * pow(20, share);
}

static dw_interpolator *make_interpolator(void) {
    static double nodes[AXES][NODES], values[ROWS];
    for (int i = 0; i < AXES; i++)
        for (int k = 0; k < NODES; k++)
            nodes[i][k] = along(i, k / (NODES - 1.0));
    for (int row = 0; row < ROWS; row++)
        values[row] = sin(row);
    dw_interpolator *f = NULL;
    if (dw_interpolator_new(&f, AXES, NULL, (size_t[]){NODES, NODES, NODES, NODES},
                            (const double *[]){nodes[0], nodes[1], nodes[2], nodes[3]},
                            NULL) == DW_SUCCESS)
        (void)dw_interpolator_add(f, NULL, values, NULL, NULL);
    return f;
}

static double time_calls(const dw_interpolator *f, double points[POINTS][AXES], double *gradient) {
    const double start = cpu_seconds();
    double value = 0;
    for (int k = 0; k < POINTS; k++)
        (void)dw_interpolator_at(f, points[k], &value, gradient);
    return (cpu_seconds() - start) / POINTS;
}

static double time_disks(dw_solver *solver) {
    const double start = cpu_seconds();
    dw_result result;
    for (int k = 0; k < DISKS; k++) {
        const dw_disk disk = {.a = 25 + 0.25 * k, .h0 = 0.05, .b = DW_DEFAULT_SOFTENING};
        (void)dw_torque(solver, &disk, &result);
    }
    return (cpu_seconds() - start) / DISKS;
}

int main(void) {
    static double points[POINTS][AXES];
    for (int k = 0; k < POINTS; k++)
        for (int i = 0; i < AXES; i++) /* scattered, by steps of an irrational size */
            points[k][i] = along(i, fmod(k * sqrt(5 + i), 1));
    dw_interpolator *f = make_interpolator();
    dw_solver *solver = NULL;
    if (!f || dw_solver_new(&solver, NULL, NULL) != DW_SUCCESS)
        return 1;
    double gradient[AXES], call = INFINITY, with_gradient = INFINITY, disk = INFINITY;
    for (int round = 0; round < ROUNDS; round++) {
        call = fmin(call, time_calls(f, points, NULL));
        with_gradient = fmin(with_gradient, time_calls(f, points, gradient));
        disk = fmin(disk, time_disks(solver));
    }
    printf("%g %g %g\n", call, with_gradient, disk);
    dw_solver_free(solver);
    dw_interpolator_free(f);
    return 0;
}
