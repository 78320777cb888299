/* Prints the seconds that the library alone takes on a spec's points: the yardstick of survey.py.
 */
#include "survey/clock.h"
#include "survey/spec/spec.h"

#include <stdbool.h>
#include <stdlib.h>

enum { BATCH = 256 };

static dw_code solve_all(const dw_spec *spec, dw_solver *solver) {
    dw_disk disks[BATCH];
    dw_result results[BATCH];
    dw_code code = DW_SUCCESS;
    for (uint64_t next = 0; code == DW_SUCCESS && next < dw_spec_count(spec);) {
        size_t count = 0;
        while (count < BATCH && next < dw_spec_count(spec))
            disks[count++] = dw_spec_point(spec, next++);
        code = dw_torque_batch(solver, disks, count, results);
    }
    return code;
}

int main(int argc, char **argv) {
    dw_spec *spec = argc == 2 ? dw_spec_read(argv[1], stderr) : NULL;
    if (!spec) {
        (void)fputs("Usage: survey_bare SPEC\n", stderr);
        return EXIT_FAILURE;
    }
    dw_solver *solver = NULL;
    const double started = dw_clock_now();
    const bool ok = dw_solver_new(&solver, dw_spec_settings(spec), NULL) == DW_SUCCESS &&
                    solve_all(spec, solver) == DW_SUCCESS;
    (void)printf("%.6f\n", dw_clock_now() - started);
    dw_solver_free(solver);
    dw_spec_free(spec);
    return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}
