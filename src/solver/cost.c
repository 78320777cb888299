/* A guess of what a disk costs, for sharing out work. It does not depend on the machine, so that
 * every node splits a survey alike; the constants are those of docs/performance.md. */
#include "solver/series.h"

#define SETUP_SECONDS 2e-5
#define SPECTRAL_CELL_SECONDS 3e-7
#define MIDPOINT_CELL_SECONDS 3e-8

double dw_guess_cost(const dw_settings *settings, const dw_disk *disk, double *modes) {
    const dw_model model = dw_model_of(disk, settings);
    *modes = 0;
    if (!(disk->a > model.r_inner))
        return SETUP_SECONDS / 10;

    const double expected = dw_expected_last_mode(settings, dw_decay_of(&model));
    const double last = settings->m_max ? settings->m_max : expected;
    const double octaves =
        log2(1 + fmax(last, expected) / fmax(settings->m_min, DW_SHORTEST_SAMPLED));
    *modes = last - settings->m_min + 1;
    const bool every_mode = settings->modes || settings->method == DW_MIDPOINT;
    const double solved = every_mode ? *modes : DW_SHORTEST_SAMPLED + DW_SPAN_NODES * octaves;

    /* In a thin disk the lowest modes cross wide evanescent zones, or the paper's wide domain. */
    const double low = settings->m_min < DW_SHORTEST_SAMPLED ? 1 / disk->h0 : 0;
    const double phase =
        (settings->boundary == DW_PAPER ? 150 * low + 90 * solved : 5 * low + 50 * solved);
    const double fineness = pow(1e-7 / (settings->tolerance * disk->h0 * 2), 0.5 / DW_STAGES);
    double seconds = SETUP_SECONDS + SPECTRAL_CELL_SECONDS * fineness * (0.4 * phase + 10 * solved);
    if (settings->method == DW_MIDPOINT)
        seconds += MIDPOINT_CELL_SECONDS * (settings->n_wkb * (1.5 * phase + 100 * low) +
                                            2.0 * settings->n_corotation * solved);
    return seconds;
}
