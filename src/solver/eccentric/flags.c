/* The flags of an eccentric orbit.
 *
 * The modes with n other than 0 have resonances at the inner edge, however far away the orbit is.
 * They are solved again in a disk where the force fades sooner towards a cold edge, and which ends
 * a little further out, or at a table's first row. Other flags come from circular orbits. */
#include "physics/background/table.h"
#include "physics/local_disk.h"
#include "solver/eccentric/eccentric.h"
#include "solver/sum/report.h"

/* In the other disk, the force fades over this share of the usual e-folds. */
#define CHECKED_FADE 0.8

/* It ends this share of the way from the inner edge to the periapsis, but no more than the second
 * share of the edge's radius outside it. */
#define CHECKED_SHARE 0.25
#define CHECKED_WIDTH 0.05

/* It is solved to this tolerance, a third of the flag's threshold. The true errors are far smaller.
 */
#define CHECKED_TOLERANCE (DW_BOUNDARY_DIFFERENCE / 3)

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

/* Adds DW_INNER_BOUNDARY or DW_TABLE_EDGE to *flags. It leaves the other disk in the grid, and its
 * budget. */
static dw_code check_inner_edge(dw_summation *sum, dw_sums total, int *flags) {
    if (sum->solved.count == 0) /* as in the supersonic limit */
        return DW_SUCCESS;
    dw_gas_grid *grid = &sum->eccentric->grid;
    dw_orbit_budget *budget = &sum->eccentric->budget;
    const double of_disk = other_edge(grid), of_table = first_row(grid->motion);
    if (!dw_raise_inner_edge(grid, fmax(of_disk, of_table)))
        return DW_NO_MEMORY;
    grid->cold_edge.e_folds *= CHECKED_FADE;
    *budget = dw_orbit_budget_of(grid->motion, CHECKED_TOLERANCE, false);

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
        if (dw_worst_change(budget, total, difference) > DW_BOUNDARY_DIFFERENCE) {
            *flags |= of_table > of_disk ? DW_TABLE_EDGE : DW_INNER_BOUNDARY;
            break;
        }
        const bool is_quiet =
            own->m * dw_worst_change(budget, total, change) < QUIET_SHARE * DW_BOUNDARY_DIFFERENCE;
        quiet = is_quiet && own->m > 0 ? quiet + 1 : 0;
    }
    return DW_SUCCESS;
}

dw_disk dw_circular_orbit_at(const dw_summation *sum, double r) {
    dw_disk disk = sum->model.disk;
    disk.a = r;
    disk.e = 0;
    disk.h0 = dw_aspect_ratio_at(&sum->model, r);
    return disk;
}

/* Adds a flag if a circular orbit has it. That orbit becomes the disk at hand. */
static dw_code add_flag_of_circular(dw_summation *sum, dw_disk disk, int flag, int *flags) {
    dw_result circular = {0};
    if (!dw_take_disk(sum, &dw_kind_circular, &disk, sum->radii))
        return DW_NO_MEMORY;
    const dw_code code = dw_sum_disk(sum, NULL, 0, &circular);
    *flags |= circular.flags & flag;
    return code;
}

/* The lowest modes have their resonances about the mean radius, and the inner edge is nearest at
 * the periapsis. */
dw_code dw_find_eccentric_flags(dw_summation *sum, dw_result *result) {
    const dw_disk at_mean = dw_circular_orbit_at(sum, sum->model.orbit.a),
                  at_periapsis = dw_circular_orbit_at(sum, dw_apsis(&sum->model, -1));
    result->flags = dw_flags_of_place(sum, result);
    dw_code code = check_inner_edge(sum, (dw_sums){result->torque, result->radial}, &result->flags);
    if (code == DW_SUCCESS)
        code = add_flag_of_circular(sum, at_mean, DW_FAR_FIELD, &result->flags);
    return code == DW_SUCCESS
               ? add_flag_of_circular(sum, at_periapsis, DW_INNER_BOUNDARY, &result->flags)
               : code;
}
