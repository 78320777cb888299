/* The life of a solver. */
#include "solver/sum/series.h"

#include <diskwake/fields.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Points of the rule for a wave's phase, whose blend needs it to 1e-5 at the default tolerance. */
enum { PHASE_POINTS = 32 };

const char *dw_version(void) {
    return DW_VERSION;
}

int dw_solver_revision(void) {
    return 2;
}

static dw_code refuse(dw_message *why, dw_code code, const char *reason) {
    (void)snprintf(why->text, sizeof why->text, "%s", reason);
    return code;
}

static dw_code check_settings(const dw_settings *settings, dw_message *why) {
    const dw_field *field = NULL;
    for (size_t i = 0; (field = dw_fields(DW_SETTING_FIELDS, i)); i++)
        if (dw_field_check(field, dw_field_get(field, settings), why) != DW_SUCCESS)
            return DW_BAD_INPUT;
    if (settings->m_max && settings->m_max < settings->m_min)
        return refuse(why, DW_BAD_INPUT, "m_max is below m_min: raise m_max, or set it to auto");
    if (settings->thermodynamics == DW_LOCALLY_ISOTHERMAL && settings->gamma != 1)
        return refuse(why, DW_BAD_INPUT,
                      "gamma is 1 in locally_isothermal gas: leave gamma out, or choose adiabatic");
    return DW_SUCCESS;
}

/* Gauss-Legendre in t, where the node is (1 - cos t) / 2. */
static void lay_phase_rule(dw_tools *tools, int points) {
    tools->points = points;
    for (int i = 0; i < points; i++) {
        double t = 0, weight = 0;
        dw_gauss_point(points, i, &t, &weight);
        tools->node[i] = (1 - cos(M_PI * t)) / 2;
        tools->weight[i] = M_PI_2 * sin(M_PI * t) * weight;
    }
}

static bool equip(dw_solver *solver) {
    solver->spectral = solver->settings;
    solver->spectral.method = DW_SPECTRAL;
    dw_rules_init(&solver->rules);
    for (int j = 0; j < DW_SPAN_NODES; j++)
        dw_gauss_point(DW_SPAN_NODES, j, &solver->span_rule.node[j], &solver->span_rule.weight[j]);
    solver->tools.roots = gsl_root_fsolver_alloc(gsl_root_fsolver_brent);
    lay_phase_rule(&solver->tools,
                   solver->settings.tolerance < 1e-6 ? DW_MOST_PHASE_POINTS : PHASE_POINTS);
    return solver->tools.roots && (solver->settings.method != DW_MIDPOINT ||
                                   dw_grid_init(&solver->grid, &solver->settings));
}

dw_code dw_solver_new_sized(dw_solver **solver, const dw_settings *settings, size_t size,
                            dw_message *why) {
    dw_message unread;
    dw_settings chosen;
    why = why ? why : &unread;
    *solver = NULL;
    dw_settings_init(&chosen);
    if (settings)
        memcpy(&chosen, settings, size < sizeof chosen ? size : sizeof chosen);
    chosen.modes = chosen.modes != 0;
    if (check_settings(&chosen, why) != DW_SUCCESS)
        return DW_BAD_INPUT;
    const dw_kernel *kernel = dw_kernel_for(&chosen.simd);
    if (!kernel)
        return refuse(why, DW_BAD_INPUT,
                      "simd names instructions that this CPU lacks: choose auto or portable");

    dw_solver *made = calloc(1, sizeof *made);
    if (made) {
        made->settings = chosen;
        made->kernel = kernel;
    }
    if (!made || !equip(made)) {
        dw_solver_free(made);
        return refuse(why, DW_NO_MEMORY, "out of memory");
    }
    *solver = made;
    return DW_SUCCESS;
}

void dw_solver_free(dw_solver *solver) {
    if (!solver)
        return;
    dw_buffer *buffers[] = {&solver->work.table,
                            &solver->work.records,
                            &solver->band.potential.memory,
                            &solver->job_samples,
                            &solver->spans,
                            &solver->wanted,
                            &solver->fresh,
                            &solver->solved,
                            &solver->given,
                            NULL};
    for (dw_buffer **buffer = buffers; *buffer; buffer++)
        dw_release(*buffer);
    for (int i = 0; i < DW_MOST_LANES; i++)
        for (dw_side side = 0; side < DW_SIDES; side++) {
            dw_release(&solver->jobs[i].path[side].list);
            dw_release(&solver->jobs[i].path[side].knots);
        }
    dw_grid_free(&solver->grid);
    gsl_root_fsolver_free(solver->tools.roots);
    free(solver);
}

const char *dw_solver_message(const dw_solver *solver) {
    return solver->message.text;
}

int dw_solver_simd(const dw_solver *solver) {
    return solver->settings.simd;
}

void dw_solver_set_poll(dw_solver *solver, int (*poll)(void *), void *context) {
    solver->work.poll = poll;
    solver->work.poll_context = context;
}
