/* diskwake wake: the radial profiles and the map of one disk's response. */
#include "wake/wake.h"
#include "cli/commands.h"
#include "cli/one_disk.h"
#include "io/memory.h"
#include "solver/api/solver.h"
#include "survey/spec/words.h"

#include <stdlib.h>

#define MOST_MAP_POINTS 2.5e8

/* The options that take a number. */
enum { MODES, R_MIN, R_MAX, N_R, MAP_N_R, MAP_N_PHI, NUMBERS };

static const dw_field number_limits[NUMBERS] = {
    [MODES] = {.name = "--modes", .type = DW_INTEGER, .min = 1, .max = 1e6},
    [R_MIN] = {.name = "--r-min", .type = DW_REAL, .min = 0.05, .max = 5e10},
    [R_MAX] = {.name = "--r-max", .type = DW_REAL, .min = 0.05, .max = 5e10},
    [N_R] = {.name = "--n-r", .type = DW_INTEGER, .min = 2, .max = 1e6},
    [MAP_N_R] = {.name = "--map-n-r", .type = DW_INTEGER, .min = 2, .max = 5e4},
    [MAP_N_PHI] = {.name = "--map-n-phi", .type = DW_INTEGER, .min = 2, .max = 5e4},
};

typedef struct {
    const char *output, *overwrite, *no_map, *table;
    const char *typed[NUMBERS];
    double numbers[NUMBERS]; /* 0 if not given */
} wake_request;

static bool read_numbers(wake_request *asked, dw_settings *settings, dw_error *error) {
    dw_message why;
    for (int i = 0; i < NUMBERS; i++)
        if (asked->typed[i] &&
            !dw_parse_field(&number_limits[i], asked->typed[i], &asked->numbers[i], &why))
            return dw_error_refuse(error, "%s", why.text);
    if (asked->no_map && (asked->typed[MAP_N_R] || asked->typed[MAP_N_PHI]))
        return dw_error_refuse(error, "--no-map leaves no map to give a size: drop one of the two");
    if (asked->numbers[MAP_N_R] * asked->numbers[MAP_N_PHI] > MOST_MAP_POINTS)
        return dw_error_refuse(error, "the map has %g points, past the limit of %g: ask for fewer",
                               asked->numbers[MAP_N_R] * asked->numbers[MAP_N_PHI],
                               MOST_MAP_POINTS);
    if (asked->typed[MODES] && settings->m_max)
        return dw_error_refuse(error, "--modes and --m-max both set the last mode: keep one");
    if (asked->typed[MODES])
        settings->m_max = settings->m_min + (int)asked->numbers[MODES] - 1;
    settings->modes = true;
    return true;
}

/* The disk's row and modes, exactly as a survey would have them. */
static bool sum_torque(const wake_request *asked, dw_wake *wake, const dw_one_disk *disk,
                       dw_error *error) {
    dw_result *result = &wake->row.result;
    dw_error fault = {0};
    if (!dw_one_disk_solve(disk, "wake", &wake->row.disk, result, &fault))
        return dw_error_set(error, fault.bad_input, "%s%s", fault.text,
                            asked->typed[MODES] ? " (--modes sets m_max)" : "");
    const dw_field *status = dw_field_named(DW_RESULT_FIELDS, "status");
    if (result->modes == 0)
        return dw_error_refuse(error, "this disk has no wake (%s): %s",
                               status->names[result->status], status->cures[result->status]);
    const size_t count = (size_t)result->modes;
    dw_mode *modes = dw_must_alloc(count, sizeof *modes);
    (void)dw_summed_modes(disk->solver, modes, count);
    wake->modes = dw_must_alloc(count, sizeof *wake->modes);
    for (size_t i = 0; i < count; i++)
        wake->modes[i].mode = modes[i];
    free(modes);
    return true;
}

static bool make_grids(const wake_request *asked, dw_wake *wake, const dw_solver *solver,
                       bool prints, dw_error *error) {
    const dw_model model = dw_solver_model(solver, &wake->row.disk);
    const double inner = dw_first_profile_radius(&model), outer = model.background.r_outer;
    const dw_wake_sampling sampling = {
        .r_min = asked->typed[R_MIN] ? asked->numbers[R_MIN] : inner,
        .r_max = asked->typed[R_MAX] ? asked->numbers[R_MAX] : outer,
        .radii = (size_t)asked->numbers[N_R],
        .map_radii = (size_t)asked->numbers[MAP_N_R],
        .map_azimuths = (size_t)asked->numbers[MAP_N_PHI],
        .with_map = !asked->no_map,
    };
    if (sampling.r_min < inner || sampling.r_max > outer || sampling.r_min >= sampling.r_max)
        return dw_error_refuse(error,
                               "radii from %.15g to %.15g M are not in this disk: give --r-min "
                               "below --r-max, between its edges at %.17g and %.15g M",
                               sampling.r_min, sampling.r_max, inner, outer);
    if (!dw_wake_make_grids(wake, solver, &sampling) && prints)
        (void)fputs("diskwake wake: warning: the default grids are too coarse for the shortest "
                    "waves, though each sample is right: narrow --r-min and --r-max, or raise "
                    "--n-r, --map-n-r and --map-n-phi\n",
                    stderr);
    return true;
}

/* Refuses a wake that is too large, and announces one that is long. */
static bool check_size(const dw_wake *wake, dw_solver *solver, dw_error *error) {
    const size_t count = (size_t)wake->row.result.modes;
    int *m = dw_must_alloc(count, sizeof *m);
    for (size_t i = 0; i < count; i++)
        m[i] = wake->settings.m_min + (int)i;
    const dw_wake_axis *profiles = &wake->radii, *map = &wake->map_radii;
    double seconds[2] = {0, 0};
    dw_code code = dw_modes_cost(solver, &wake->row.disk, m, count, profiles->values,
                                 profiles->count, &seconds[0]);
    if (code == DW_SUCCESS && map->count)
        code =
            dw_modes_cost(solver, &wake->row.disk, m, count, map->values, map->count, &seconds[1]);
    free(m);
    if (code != DW_SUCCESS)
        return dw_error_refuse(error, "%s (see --modes, --r-min and --r-max)",
                               dw_solver_message(solver));
    dw_announce_wake(seconds[0] + seconds[1]);
    return true;
}

static void print_summary(const dw_wake *wake, const char *path) {
    printf("%s: torque %.7g Gamma0 from %d modes; profiles at %zu radii", path,
           wake->row.result.torque, wake->row.result.modes, wake->radii.count);
    if (wake->map_radii.count)
        printf("; map of %zu radii by %zu azimuths", wake->map_radii.count,
               wake->map_azimuths.count);
    putchar('\n');
}

static void make_wake(const wake_request *asked, dw_wake *wake, const dw_one_disk *disk,
                      const dw_comm *comm, dw_error *error) {
    const bool is_root = comm->rank == 0;
    const dw_disk given = wake->row.disk;
    wake->axes = dw_axes_of_one(&given);
    wake->disk_table = disk->rows;
    wake->simd = dw_solver_simd(disk->solver);
    wake->ranks = comm->size;
    if (is_root)
        (void)sum_torque(asked, wake, disk, error);
    if (!dw_comm_all_ok(comm, error))
        return;
    dw_comm_broadcast(comm, &wake->row, sizeof wake->row);
    if (make_grids(asked, wake, disk->solver, is_root, error) && is_root &&
        dw_wake_check_output(wake, asked->output, asked->overwrite, error))
        (void)check_size(wake, disk->solver, error);
    if (!dw_comm_all_ok(comm, error) || !dw_wake_sum(wake, disk->solver, comm, error))
        return;
    if (is_root && dw_wake_write(wake, asked->output, asked->overwrite, error)) {
        dw_print_notes("wake", disk->solver, &given, &wake->row.result);
        print_summary(wake, asked->output);
    }
    (void)dw_comm_all_ok(comm, error);
}

static int run(wake_request *asked, dw_wake *wake) {
    const dw_comm comm = dw_comm_start();
    dw_error error = {0};
    dw_one_disk disk = {0};
    if (read_numbers(asked, &wake->settings, &error) &&
        dw_one_disk_start(&disk, &wake->settings, asked->table, &comm, &error))
        make_wake(asked, wake, &disk, &comm, &error);
    const int status = dw_exit_for("wake", &error, comm.rank == 0);
    dw_one_disk_free(&disk);
    free(wake->modes);
    free(wake->radii.values);
    free(wake->profiles);
    free(wake->map_radii.values);
    free(wake->map_azimuths.values);
    free(wake->map);
    dw_comm_end(&comm);
    return status;
}

int dw_command_wake(int argc, char **argv) {
    wake_request asked = {0};
    dw_wake wake = {0};
    const char **typed = asked.typed;
    const dw_option options[] = {
        {"output", 'o', "WAKE.h5", "the file to write", &asked.output, DW_REQUIRED},
        {"overwrite", 0, NULL, "replace an existing file", &asked.overwrite, DW_OPTIONAL},
        {"modes", 0, "N", "sum N modes (default: as many as the tolerance needs)", &typed[MODES],
         DW_OPTIONAL},
        {"r-min", 0, "R", "first radius in M (default: the inner edge)", &typed[R_MIN],
         DW_OPTIONAL},
        {"r-max", 0, "R", "last radius in M (default: 5 a)", &typed[R_MAX], DW_OPTIONAL},
        {"n-r", 0, "N", "radii of the profiles (default: enough)", &typed[N_R], DW_OPTIONAL},
        {"map-n-r", 0, "N", "radii of the map (default: enough)", &typed[MAP_N_R], DW_OPTIONAL},
        {"map-n-phi", 0, "N", "azimuths of the map (default: enough)", &typed[MAP_N_PHI],
         DW_OPTIONAL},
        {"no-map", 0, NULL, "write only the profiles", &asked.no_map, DW_OPTIONAL},
        DW_TABLE_OPTION(&asked.table),
        {0},
    };
    const dw_usage usage = {
        .command = "wake",
        .synopsis = DW_DISK_SYNOPSIS " -o WAKE.h5 [OPTION]...",
        .about = "Write one disk's response to HDF5: radial profiles of the torque and the flux,\n"
                 "and a map of the enthalpy perturbation. Under mpirun the ranks share the "
                 "modes.\nA wake needs --dimensions 2 and --e 0, which are the "
                 "defaults.\n" DW_DISK_ABOUT,
        .examples =
            "  diskwake wake --a 15 --chi 0 --h0 0.05 --p 0 --q 0 -o wake.h5\n"
            "  mpirun -n 4 diskwake wake --a 15 --chi 0.9 --h0 0.1 --p 2 --q 1 \\\n"
            "      --modes 40 --r-max 30 -o spiral.h5\n"
            "  diskwake wake --a 30 --chi 0 --table disk.csv --field covariant -o wake.h5\n",
        .options = options,
        .parallel = true,
        .disk = &wake.row.disk,
        .settings = &wake.settings,
        .table = &asked.table,
        .needs_profiles = true,
    };
    const int status = dw_parse_options(&usage, argc, argv, NULL);
    return status == DW_PROCEED ? run(&asked, &wake) : status;
}
