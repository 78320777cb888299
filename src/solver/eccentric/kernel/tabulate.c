/* Fills a panel of the source's table. The lanes hold its radii. For each instant, a sum over
 * angles gives the harmonic m. One Fourier transform in time then gives every n. */
#include "solver/eccentric/kernel/context.h"
#include "solver/source/angles.h"

/* No rule with DW_SOURCE_MOST_E_FOLDS has more. */
enum { MOST_ANGLES = 256 };

/* Arrays of a whole number of pages would compete for the same places in the cache. */
enum { ANGLE_ROOM = MOST_ANGLES + DW_MOST_LANES };

/* Each entry stands for the angles +Psi and -Psi. `factor` is half the weight, times a moment's
 * function, times exp(-i m Psi). */
typedef struct {
    int count;
    bool rough; /* the rough root is good enough; its factor 2 is taken out of the weights */
    double haversine[ANGLE_ROOM], sine[ANGLE_ROOM];
    double factor[DW_MOMENTS][2][ANGLE_ROOM];
} angle_list;

static void list_angles(const dw_source_harmonics *table, const dw_harmonics_panel *panel,
                        angle_list *list) {
    dw_angle_rule rule =
        dw_angle_rule_for(panel->decay, table->angular_strip, table->m, table->m, panel->e_folds);
    rule.count = list->count = rule.count < MOST_ANGLES ? rule.count : MOST_ANGLES;
    list->rough = panel->e_folds < DW_ROUGH_ROOT_E_FOLDS;
    double angle[MOST_ANGLES], weight[MOST_ANGLES];
    lay_angles(&rule, angle, weight, list->haversine);
    for (int first = 0; first < rule.count; first += DW_LANES) {
        const vr psi = load(angle + first), x = load(list->haversine + first), sine = vsin(psi);
        const vr half = (list->rough ? 0.25 : 0.5) * load(weight + first);
        const vr wave[2] = {half * vcos(table->m * psi), -half * vsin(table->m * psi)};
        const vr moment[DW_MOMENTS] = {splat(1), x, x * x, sine, x * sine};
        store(list->sine + first, sine);
        for (int k = 0; k < 2 * DW_MOMENTS; k++)
            store(list->factor[k / 2][k % 2] + first, moment[k / 2] * wave[k % 2]);
    }
}

INLINE vr inverse_distance(bool rough, vr square) {
    return rough ? vrough_twice_inverse_sqrt(square) : vinverse_sqrt(square);
}

/* The harmonic m of each moment's function over s. */
INLINE void integrate_over_angles(const angle_list *list, bool rough, dw_distance s,
                                  vc harmonic[DW_MOMENTS]) {
    UNROLLED for (int k = 0; k < DW_MOMENTS; k++) harmonic[k] = complex_splat(0);
    UNROLLED_TWICE for (int j = 0; j < list->count; j++) {
        const vr even = s.Xi.one + list->haversine[j] * s.Xi.haversine,
                 odd = list->sine[j] * s.Xi.sine;
        const vr rest = s.nearest + list->haversine[j] * s.chord;
        const vr ahead = inverse_distance(rough, rest + (even + odd) * (even + odd)),
                 behind = inverse_distance(rough, rest + (even - odd) * (even - odd));
        const vr parts[2] = {ahead + behind, ahead - behind};
        UNROLLED for (int k = 0; k < DW_MOMENTS; k++) {
            harmonic[k].re += list->factor[k][0][j] * parts[k >= DW_EVEN_MOMENTS];
            harmonic[k].im += list->factor[k][1][j] * parts[k < DW_EVEN_MOMENTS];
        }
    }
}

/* A vector of a panel's radii. */
typedef struct {
    const dw_model *model;
    const angle_list *angles;
    dw_gas gas;
    dw_circle circle;
    double scale; /* that of physics/master.h */
} radius_vector;

/* f_m times the weight of an instant, for each member of dw_perturber_harmonics. */
static FLATTENED void field_at(const radius_vector *here, const dw_instant *now,
                               vc f[DW_COMPONENTS]) {
    const dw_field_place place = dw_field_place_of(&now->secondary, here->circle);
    vc harmonic[DW_MOMENTS];
    const dw_distance s = dw_distance_to(&now->secondary, place, here->model->field.softening);
    if (here->angles->rough) /* so that the loop does not ask */
        integrate_over_angles(here->angles, true, s, harmonic);
    else
        integrate_over_angles(here->angles, false, s, harmonic);
    vr H[DW_COMPONENTS][DW_MOMENTS];
    dw_moving_components(here->model, &now->secondary, place, &here->gas, H);
    UNROLLED for (int i = 0; i < DW_COMPONENTS; i++) {
        vc sum = complex_splat(0);
        UNROLLED for (int k = 0; k < DW_MOMENTS; k++) sum = ADD_TIMES(sum, H[i][k], harmonic[k]);
        f[i] = TIMES(complex_splat(now->weight), sum);
    }
    f[DW_RU] = (vc){-here->scale * f[DW_RU].im, here->scale * f[DW_RU].re};
}

/* The second half of an orbit has the conjugate values of the first, so each f_mn is real. One
 * complex sequence can then carry two components, as f + i g. */
static void sample_in_time(const radius_vector *here, const dw_source_harmonics *table,
                           const dw_harmonics_panel *panel, pair *sequence) {
    for (int j = 0; j <= table->samples / 2; j++) {
        const dw_instant *now = &table->instant[j];
        vc f[DW_COMPONENTS];
        if (now->secondary.r > panel->reach[0] && now->secondary.r < panel->reach[1])
            field_at(here, now, f);
        else
            UNROLLED for (int i = 0; i < DW_COMPONENTS; i++) f[i] = complex_splat(0);
        pair *mirror = &sequence[(table->samples - j) % table->samples];
        for (size_t i = 0; i < 2; i++) {
            const vc first = f[2 * i], second = f[2 * i + 1];
            mirror->part[i] = (vc){first.re + second.im, second.re - first.im};
            sequence[j].part[i] = (vc){first.re - second.im, second.re + first.im};
        }
    }
}

void fill_panel(const dw_model *model, const dw_source_harmonics *table,
                dw_harmonics_panel *panel) {
    panel->filled = true;
    if (panel->is_zero)
        return;
    angle_list angles;
    list_angles(table, panel, &angles);
    pair *sequence = table->scratch;
    for (int first = 0; first < DW_HARMONICS_NODES; first += DW_LANES) {
        const vr r = panel->centre + load(table->node + first) / panel->inverse_half_width;
        radius_vector here = {model, &angles, dw_gas_at(model, r),
                              .scale = table->m ? table->m : 1};
        here.circle = dw_circle_at(model, r, here.gas.inverse_r, here.gas.root_delta);
        sample_in_time(&here, table, panel, sequence);
        fourier_transform(sequence, (size_t)table->samples, table->turn,
                          spectrum_at(table, panel, first));
    }
}
