/* One mode (m, n) as a free wave: its corotation, and its wavenumber on each side of the path's
 * origin. */
#ifndef DW_ECCENTRIC_WAVE_H
#define DW_ECCENTRIC_WAVE_H

#include "physics/master.h"
#include "solver/eccentric/gas_grid.h"
#include "solver/eccentric/kernel.h"

typedef struct {
    const dw_gas_grid *grid;
    int m, n;
    double scale, m_over_scale; /* as in physics/master.h */
    dw_eccentric_mode mode;
    int edge[DW_SIDES]; /* the nodes at which the disk ends for this mode */
    int below;          /* the last node inside the origin */
} dw_wave;

static inline const dw_gas *dw_edge_gas(const dw_wave *wave, dw_side side) {
    return &wave->grid->node[wave->edge[side]].gas;
}

dw_wave dw_wave_of(const dw_gas_grid *grid, const dw_settings *settings, int m, int n,
                   double accuracy);

/* The wave at one radius. */
typedef struct {
    double r, doppler;
    double k2;
    double sound2; /* that of pure sound */
} dw_local_wave;

static inline dw_local_wave dw_wave_in(const dw_wave *wave, const dw_gas *gas) {
    const double doppler = dw_mode_doppler(gas, wave->m_over_scale, wave->mode.frequency);
    const dw_dispersion dispersion = dw_mode_dispersion(gas, wave->m_over_scale, doppler);
    const double k2 = wave->scale * wave->scale * dispersion.sound - dispersion.epicyclic;
    const double sigma = wave->scale * doppler;
    return (dw_local_wave){gas->r, doppler, k2,
                           sigma * sigma * gas->g_rr * gas->response.inverse_c2};
}

dw_local_wave dw_wave_at(const dw_wave *wave, double r);

#endif
