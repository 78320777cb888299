/* Prints the seconds that the library alone takes on a spec's points: the yardstick of survey.py.
 */
#include "io/clock.h"
#include "survey/spec/reader.h"

#include <stdbool.h>
#include <stdlib.h>

enum { BATCH = 256 };

static dw_code solve_all(const dw_spec *spec, dw_solver *solver) {
    dw_disk disks[BATCH];
    dw_result results[BATCH];
    dw_code code = DW_SUCCESS;
    for (uint64_t next = 0; code == DW_SUCCESS && next < dw_points_count(&spec->points);) {
        size_t count = 0;
        while (count < BATCH && next < dw_points_count(&spec->points))
            disks[count++] = dw_points_at(&spec->points, next++);
        code = dw_torque_batch(solver, disks, count, results);
    }
    return code;
}

int main(int argc, char **argv) {
    dw_spec *spec = argc == 2 ? dw_spec_read(argv[1], NULL, stderr) : NULL;
    if (!spec) {
        (void)fputs("Usage: survey_bare SPEC\n", stderr);
        return EXIT_FAILURE;
    }
    dw_solver *solver = NULL;
    const double started = dw_clock_now();
    const bool ok = dw_solver_new(&solver, &spec->settings, NULL) == DW_SUCCESS &&
                    solve_all(spec, solver) == DW_SUCCESS;
    (void)printf("%.6f\n", dw_clock_now() - started);
    dw_solver_free(solver);
    dw_spec_free(spec);
    return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}
