/* background: table
 *
 * The smoothed profile of a dw_disk_table. It has no parameters: even h0 follows from the table. */
#include "physics/background/table.h"

#include "physics/background/background.h"

enum { LOG_DENSITY_AT_ORBIT, LOG_CS2_AT_ORBIT };

/* The piece in which each lane lies. Neighbouring radii usually share it. */
typedef struct {
    number start, end, centre;
    number power[DW_PIECE_TERMS][DW_CURVES];
} pieces;

static inline double real_lane(number x, int lane) {
    return real_part(number_of(0) + NUMBER_LANE(x, lane));
}

static inline void look_up(const dw_disk_table *table, number x, int lane, pieces *held) {
    const dw_disk_table_piece *piece = dw_disk_table_piece_at(table, real_lane(x, lane));
    NUMBER_LANE(held->start, lane) = piece->start;
    NUMBER_LANE(held->end, lane) = piece->end;
    NUMBER_LANE(held->centre, lane) = piece->centre;
    for (int k = 0; k < DW_PIECE_TERMS; k++)
        for (int curve = 0; curve < DW_CURVES; curve++)
            NUMBER_LANE(held->power[k][curve], lane) = piece->power[k][curve];
}

static inline void follow(const dw_disk_table *table, number x, pieces *held) {
    if (!number_outside(x, held->start, held->end))
        return;
    for (int lane = 0; lane < NUMBER_LANES; lane++)
        if (real_lane(x, lane) < real_lane(held->start, lane) ||
            real_lane(x, lane) >= real_lane(held->end, lane))
            look_up(table, x, lane, held);
}

/* A function of x = ln r, and its first two derivatives. */
typedef struct {
    number value, slope, bend;
} jet;

static inline jet curve_at(const pieces *held, int curve, number x) {
    const number offset = x - held->centre;
    jet sum = {held->power[DW_PIECE_TERMS - 1][curve], number_of(0), number_of(0)};
    for (int k = DW_PIECE_TERMS - 2; k >= 0; k--)
        sum = (jet){sum.value * offset + held->power[k][curve], sum.slope * offset + sum.value,
                    sum.bend * offset + sum.slope};
    sum.bend *= 2;
    return sum;
}

/* Turns ln h^2 into ln c_s^2, where c_s = h r Omega and Omega = r^-1.5 / (1 + chi r^-1.5). */
static inline jet sound_from_aspect(double chi, number inverse_r, number x, jet h2) {
    const jet newtonian = {h2.value - x, h2.slope - 1, h2.bend};
    if (chi == 0)
        return newtonian;
    const number spin = chi * inverse_r * number_sqrt(inverse_r), share = spin / (1 + spin);
    return (jet){newtonian.value - 2 * number_log(1 + spin), newtonian.slope + 3 * share,
                 newtonian.bend - 4.5 * share * (1 - share)};
}

__attribute__((flatten)) static void profile(const dw_model *model, const number *r, int count,
                                             dw_profile *restrict at) {
    const dw_background *background = &model->background;
    number x[DW_BATCH] = {0};
    pieces held;
    for (int j = 0; j < count; j++)
        x[j] = number_log(r[j]);
    for (int lane = 0; lane < NUMBER_LANES; lane++)
        look_up(background->table, x[0], lane, &held);

    for (int j = 0; j < count; j++) {
        follow(background->table, x[j], &held);
        const number inverse_r = 1 / r[j];
        const jet density = curve_at(&held, DW_DENSITY_CURVE, x[j]);
        jet cs2 = curve_at(&held, DW_THICKNESS_CURVE, x[j]);
        if (background->table->is_aspect_ratio)
            cs2 = sound_from_aspect(model->newtonian ? 0 : model->disk.chi, inverse_r, x[j], cs2);
        at[j] = (dw_profile){
            .log_density = density.value - background->constant[LOG_DENSITY_AT_ORBIT],
            .log_cs2 = cs2.value - background->constant[LOG_CS2_AT_ORBIT],
            .p = -density.slope,
            .q = -cs2.slope,
            .dp_dr = -density.bend * inverse_r,
            .dq_dr = -cs2.bend * inverse_r,
        };
    }
}

static void prepare(const dw_model *model, dw_background *background) {
    const dw_disk_table *table = background->table;
    const double a = model->orbit.a;
    background->h0 = background->surface_density = NAN;
    if (!table || !dw_disk_table_holds(table, a))
        return;

    const number r = number_of(a);
    dw_profile at_orbit;
    profile(model, &r, 1, &at_orbit);
    background->constant[LOG_DENSITY_AT_ORBIT] = real_part(at_orbit.log_density);
    background->constant[LOG_CS2_AT_ORBIT] = real_part(at_orbit.log_cs2);
    background->surface_density = exp(real_part(at_orbit.log_density));
    background->h0 = exp(real_part(at_orbit.log_cs2) / 2) / (a * model->orbit.frequency);
}

static number steepness(const dw_model *model, number r) {
    const number x = number_log(r);
    number result = number_of(0);
    for (int lane = 0; lane < NUMBER_LANES; lane++)
        NUMBER_LANE(result, lane) =
            dw_disk_table_piece_at(model->background.table, real_lane(x, lane))->steepness;
    return result * (1 - model->background.r_singular / r);
}

/* A piece's polynomial holds up to about half its length from the real axis. */
static double strip(const dw_model *model, double r_low, double r_high) {
    const dw_disk_table_piece *piece = dw_disk_table_piece_at(model->background.table, log(r_low)),
                              *last = dw_disk_table_piece_at(model->background.table, log(r_high));
    double shortest = INFINITY;
    for (; piece <= last; piece++)
        shortest = fmin(shortest, piece->end - piece->start);
    return shortest / 2;
}

const dw_background_type dw_background_table = {DW_BY_TABLE, prepare, profile, steepness, strip};
