/* The torque on disks of three spins, and the first modes of the last one.
 *
 *     cc torque.c $(pkg-config --cflags --libs diskwake) -o torque && ./torque */
#include <diskwake/diskwake.h>
#include <diskwake/fields.h>

#include <stdio.h>

enum { DISKS = 3, MODES = 4 };

static dw_code report(dw_solver *solver) {
    const double spins[DISKS] = {-0.9, 0, 0.9};
    dw_disk disks[DISKS];
    for (int i = 0; i < DISKS; i++)
        disks[i] = (dw_disk){
            .a = 25, .chi = spins[i], .h0 = 0.05, .p = 1.5, .q = 1, .b = DW_DEFAULT_SOFTENING};

    dw_result results[DISKS];
    dw_code code = dw_torque_batch(solver, disks, DISKS, results);
    if (code != DW_SUCCESS)
        return code;
    const char *const *statuses = dw_field_named(DW_RESULT_FIELDS, "status")->names;
    for (int i = 0; i < DISKS; i++)
        printf("chi = %4.1f  torque = %.8f +- %.0e  %s\n", disks[i].chi, results[i].torque,
               results[i].torque_error, statuses[results[i].status]);

    const int m[MODES] = {1, 2, 3, 4};
    dw_mode modes[MODES];
    code = dw_modes(solver, &disks[DISKS - 1], m, MODES, modes);
    for (int i = 0; code == DW_SUCCESS && i < MODES; i++)
        printf("m = %d  torque = %.8f\n", modes[i].m, modes[i].torque);
    return code;
}

int main(void) {
    dw_settings settings;
    dw_settings_init(&settings);
    settings.tolerance = 1e-8;

    dw_solver *solver = NULL;
    dw_message why;
    if (dw_solver_new(&solver, &settings, &why) != DW_SUCCESS) {
        (void)fprintf(stderr, "%s\n", why.text);
        return 1;
    }
    const dw_code code = report(solver);
    if (code != DW_SUCCESS)
        (void)fprintf(stderr, "%s\n", dw_solver_message(solver));
    dw_solver_free(solver);
    return code != DW_SUCCESS;
}
