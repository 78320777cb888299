#include "solver/api/solver.h"

#include "solver/api/settings.h"
#include "solver/message.h"
#include "solver/simd/dispatch.h"

#include <stdlib.h>

const char *dw_version(void) {
    return DW_VERSION;
}

int dw_solver_revision(void) {
    return 10;
}

dw_code dw_solver_new_sized(dw_solver **solver, const dw_settings *settings, size_t size,
                            dw_message *why) {
    *solver = NULL;
    dw_settings chosen = dw_settings_from(settings, size);
    chosen.modes = chosen.modes != 0;
    if (dw_check_settings(&chosen, why) != DW_SUCCESS)
        return DW_BAD_INPUT;
    if (!dw_choose_simd(&chosen.simd))
        return dw_bad_input(
            why,
            "simd names instructions that this CPU or this build lacks: choose auto or portable");

    dw_solver *made = calloc(1, sizeof *made);
    if (made)
        made->settings = chosen;
    if (!made || !dw_summation_init(&made->sum, &made->settings)) {
        dw_solver_free(made);
        dw_bad_input(why, "out of memory");
        return DW_NO_MEMORY;
    }
    *solver = made;
    return DW_SUCCESS;
}

void dw_solver_free(dw_solver *solver) {
    if (!solver)
        return;
    for (const dw_kind *const *kind = dw_kinds; *kind; kind++)
        (*kind)->release(&solver->sum);
    dw_summation_free(&solver->sum);
    dw_release(&solver->given);
    free(solver);
}

const char *dw_solver_message(const dw_solver *solver) {
    return solver->message.text;
}

int dw_solver_simd(const dw_solver *solver) {
    return solver->settings.simd;
}

void dw_solver_set_table(dw_solver *solver, const dw_disk_table *table) {
    solver->sum.table = table;
}

dw_model dw_solver_model(const dw_solver *solver, const dw_disk *disk) {
    const dw_kind *kind = dw_kind_of(&solver->settings, disk->e);
    return dw_model_of(disk, &solver->settings, solver->sum.table, kind->has_thickness);
}

void dw_solver_set_poll(dw_solver *solver, int (*poll)(void *), void *context) {
    solver->sum.work.poll = poll;
    solver->sum.work.poll_context = context;
}
