#include "solver/eccentric/flags.h"

#include "physics/background/table.h"
#include "solver/eccentric/over_n.h"
#include "solver/sum/report.h"

/* In the other disk, the force fades over this share of the usual e-folds. */
#define CHECKED_FADE 0.8

/* It ends this share of the way from the inner edge to the periapsis, but no more than the second
 * share of the edge's radius outside it. */
#define CHECKED_SHARE 0.25
#define CHECKED_WIDTH 0.05

/* The comparison ends after this many m in a row whose difference, times m, is below this share of
 * the flag's threshold. */
enum { QUIET_MODES = 3 };
#define QUIET_SHARE 0.1

static double other_edge(const dw_gas_grid *grid) {
    const double edge = grid->node->gas.r, periapsis = grid->motion->apsis[DW_INNER];
    return edge + fmin(CHECKED_SHARE * (periapsis - edge), CHECKED_WIDTH * edge);
}

/* No edge may stand where the secondary passes. */
static double first_row(const dw_motion *motion) {
    const dw_disk_table *table = motion->model->background.table;
    return table ? fmin(table->r_first, motion->apsis[DW_INNER] - motion->branch_height) : 0;
}

/* The largest change of any result, over max(1, |result|). */
static double size_of(const dw_orbit_budget *budget, dw_sums total, dw_sums change) {
    double worst = fmax(fabs(change.torque) / fmax(1, fabs(total.torque)),
                        fabs(change.radial) / fmax(1, fabs(total.radial)));
    for (const dw_rate *rate = budget->rate; rate < budget->rate + DW_RATES; rate++)
        worst =
            fmax(worst, fabs(dw_rate_of(*rate, change)) / fmax(1, fabs(dw_rate_of(*rate, total))));
    return worst;
}

dw_code dw_check_orbit_edge(dw_summation *sum, dw_sums total, int *flags) {
    dw_gas_grid *grid = &sum->eccentric->grid;
    const dw_orbit_budget *budget = &sum->eccentric->budget;
    const double of_disk = other_edge(grid), of_table = first_row(grid->motion);
    if (!dw_raise_inner_edge(grid, fmax(of_disk, of_table)))
        return DW_NO_MEMORY;
    grid->cold_edge.e_folds *= CHECKED_FADE;

    const dw_mode *first = sum->solved.modes.data, *end = first + sum->solved.count;
    dw_sums difference = {0, 0};
    int quiet = 0;
    for (const dw_mode *own = first; own < end && quiet < QUIET_MODES; own++) {
        dw_mode other;
        const dw_code code = dw_sum_over_n(sum, own->m, false, &other);
        if (code != DW_SUCCESS)
            return code;
        const dw_sums change = {other.torque - own->torque, other.radial - own->radial};
        difference = dw_plus(difference, own + 1 < end ? own[1].m - own->m : 1, change);
        if (size_of(budget, total, difference) > DW_BOUNDARY_DIFFERENCE) {
            *flags |= of_table > of_disk ? DW_TABLE_EDGE : DW_INNER_BOUNDARY;
            break;
        }
        const bool is_quiet =
            own->m * size_of(budget, total, change) < QUIET_SHARE * DW_BOUNDARY_DIFFERENCE;
        quiet = is_quiet && own->m > 0 ? quiet + 1 : 0;
    }
    return DW_SUCCESS;
}
