/* A guess of what a disk costs, for sharing out work. It does not depend on the machine, so that
 * every node splits a survey alike; its scale is within a factor of two of docs/performance.md. */
#include "solver/sum/series.h"

#define SETUP_SECONDS 5e-5
#define MODE_SECONDS 1.1e-5 /* spectral, at the default tolerance and h0 = 0.05 */
#define MIDPOINT_CELL_SECONDS 4e-8

/* The lowest modes of a thin disk cross wide evanescent zones, or the paper's wide domain. That
 * work goes as 1/h0, and is counted here in ordinary modes. */
static const struct {
    double mode, lowest;            /* spectral work, over that of a radiative mode */
    double radians, lowest_radians; /* of the midpoint grid */
} by_boundary[] = {[DW_RADIATIVE] = {1, 0.04, 45, 40}, [DW_PAPER] = {10, 25, 90, 200}};

double dw_guess_cost(const dw_settings *settings, const dw_disk *disk, double *modes) {
    const dw_model model = dw_model_of(disk, settings);
    *modes = 0;
    if (!(disk->a > model.r_inner))
        return SETUP_SECONDS / 50;

    const double expected = dw_expected_last_mode(settings, dw_decay_of(&model));
    const double last = settings->m_max ? settings->m_max : expected;
    const double octaves = log2(1 + fmax(last, expected) / fmax(settings->m_min, DW_FIRST_SAMPLED));
    const bool midpoint = settings->method == DW_MIDPOINT;
    const int b = settings->boundary;
    *modes = last - settings->m_min + 1;

    const double solved =
        settings->modes || midpoint ? *modes : DW_FIRST_SAMPLED + DW_SPAN_NODES * octaves;
    const double lowest = settings->m_min < DW_FIRST_SAMPLED ? 1 / disk->h0 : 0;
    const double fineness = pow(5e-8 / (settings->tolerance * disk->h0), 0.5 / DW_STAGES);
    const double cells = settings->n_wkb * (by_boundary[b].radians * solved +
                                            by_boundary[b].lowest_radians * lowest) +
                         settings->n_corotation * solved;
    return SETUP_SECONDS +
           MODE_SECONDS * fineness *
               (by_boundary[b].mode * solved + by_boundary[b].lowest * lowest) +
           (midpoint ? MIDPOINT_CELL_SECONDS * cells : 0);
}
