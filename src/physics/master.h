/* The master equations of one mode, Eqs. (10) to (14), at one radius.
 *
 * The unknowns are eta and U = V / scale. The Doppler-shifted frequency enters as
 * doppler = sigma / scale. For m >= 1 the solver takes m as the scale. Then no coefficient depends
 * on m, and modes of one pattern speed can share them. For m = 0 any scale will do.
 *
 *   eta'  = C00 eta + (C01 + scale^2 C01_WAVE) U + S0
 *   U'    = C10 eta + C11 U                      + S1
 *   dT/dr = 4 pi m Im[T0 eta + T1 U]
 *   F     = -4 pi m FLUX Im(U conj(eta))
 *
 * S and T are linear in I_k, the harmonics of the field's moments. I_k is the mean over Psi of
 *
 *   cos(m Psi) w_k / s          for an even moment
 *   scale sin(m Psi) w_k / s    for an odd one */
#ifndef DW_PHYSICS_MASTER_H
#define DW_PHYSICS_MASTER_H

#include "physics/field/field.h"
#include "physics/fluid.h"

/* The terms that depend on the gas alone. */
enum { DW_C00, DW_C01, DW_C01_WAVE, DW_C10, DW_C11, DW_FLUX, DW_GAS_TERMS };

/* The terms of the source. BUOYANCY is the part of T1 that the gas lacks if theta is below 1. */
enum { DW_S0, DW_S1, DW_T0, DW_T1, DW_BUOYANCY, DW_SOURCE_TERMS };

/* sigma / scale, for a mode whose omega is scale times `frequency`. */
static inline number dw_mode_doppler(const dw_gas *gas, double m_over_scale, number frequency) {
    return gas->ut * (frequency - m_over_scale * gas->omega);
}

/* sigma / m: the frequency at which the gas meets a pattern that turns at `pattern_speed`. */
static inline number dw_doppler(const dw_gas *gas, double pattern_speed) {
    return dw_mode_doppler(gas, 1, number_of(pattern_speed));
}

/* The same at a small distance x from corotation, where that difference loses its digits. It
 * integrates the shear instead, given Omega' and Omega'' at corotation. The relative error goes as
 * x^3. */
static inline number dw_doppler_near(const dw_gas *gas, number x, double shear,
                                     double shear_slope) {
    return -gas->ut * x * (2 * shear + gas->shear + 0.5 * shear_slope * x) * (1. / 3);
}

/* Eq. (14): the squared radial wavenumber is scale^2 sound - epicyclic. */
typedef struct {
    number sound, epicyclic;
} dw_dispersion;

static inline dw_dispersion dw_mode_dispersion(const dw_gas *gas, double m_over_scale,
                                               number doppler) {
    const number k = (m_over_scale - doppler * gas->L) * gas->inverse_N;
    const number inverse_c2 = gas->response.inverse_c2;
    return (dw_dispersion){gas->g_rr * (doppler * doppler * inverse_c2 - k * k),
                           gas->coriolis * gas->vorticity * inverse_c2};
}

static inline dw_dispersion dw_dispersion_of(const dw_gas *gas, double pattern_speed) {
    return dw_mode_dispersion(gas, 1, dw_doppler(gas, pattern_speed));
}

/* A mode as the gas at one radius sees it.
 *
 * Every term is linear in the three numbers (one, doppler, 1/doppler), where `one` is normally 1.
 * So if doppler is complex at a real radius, real arithmetic is enough. The real parts of the three
 * give the real parts of the terms. Their imaginary parts, with one = 0, give the rest.
 *
 * The terms are also linear in the gas's response, and read it from here alone. */
typedef struct {
    double m; /* m / scale */
    double one;
    number doppler, inverse_doppler;
    number k, k_over_sigma;          /* k / scale, and k / sigma */
    const dw_gas_response *response; /* to this mode */
} dw_local_mode;

static inline dw_local_mode dw_local_mode_of(const dw_gas *gas, double m_over_scale, double one,
                                             number doppler, number inverse_doppler) {
    return (dw_local_mode){
        .m = m_over_scale,
        .one = one,
        .doppler = doppler,
        .inverse_doppler = inverse_doppler,
        .k = (one * m_over_scale - doppler * gas->L) * gas->inverse_N,
        .k_over_sigma = (m_over_scale * inverse_doppler - one * gas->L) * gas->inverse_N,
        .response = &gas->response,
    };
}

static inline number dw_flux_term(const dw_gas *gas, number inverse_doppler) {
    return gas->rw * inverse_doppler;
}

static inline void dw_gas_terms(const dw_gas *gas, const dw_local_mode *mode,
                                number term[DW_GAS_TERMS]) {
    const double one = mode->one;
    const dw_gas_response *response = mode->response;
    const number f = gas->coriolis, z = gas->vorticity, carried = response->carried_gradient;

    term[DW_C00] = f * mode->k_over_sigma - one * response->entropy_gradient;
    term[DW_C01] = (f * z + gas->pressure_gradient * carried) * mode->inverse_doppler;
    term[DW_C01_WAVE] = -mode->doppler * gas->g_rr;
    /* The second part is k^2 / sigma, in a form that is linear in (one, doppler, 1/doppler). */
    term[DW_C10] = mode->doppler * response->inverse_c2 -
                   (mode->m * mode->k_over_sigma - mode->k * gas->L) * gas->inverse_N;
    term[DW_C11] = one * (carried - gas->mass_gradient) - z * mode->k_over_sigma;
    term[DW_FLUX] = dw_flux_term(gas, mode->inverse_doppler);
}

/* The field's harmonics: -Phi, h_nu / 2, h_perp / 2, and scale X / 2, where -i X is that of h_ru.
 */
typedef struct {
    number uu, nu, perp, ru;
} dw_perturber_harmonics;

/* harmonic[k] is I_k. */
static inline dw_perturber_harmonics dw_perturber_harmonics_of(const dw_model *model,
                                                               const dw_components *H,
                                                               const number harmonic[DW_MOMENTS]) {
    dw_perturber_harmonics h = {harmonic[0] * H->even[0].uu, harmonic[0] * H->even[0].nu,
                                harmonic[0] * H->even[0].perp, number_of(0)};
    if (model->field.moments == 1)
        return h;
    for (int k = 1; k < DW_EVEN_MOMENTS; k++) {
        h.uu += harmonic[k] * H->even[k].uu;
        h.nu += harmonic[k] * H->even[k].nu;
        h.perp += harmonic[k] * H->even[k].perp;
    }
    for (int k = 0; k < DW_ODD_MOMENTS; k++)
        h.ru += harmonic[DW_EVEN_MOMENTS + k] * H->ru[k];
    return h;
}

/* h_perp / 2 - Phi / c^2 */
static inline number dw_compression(const dw_gas_response *response,
                                    const dw_perturber_harmonics *h) {
    return h->perp + h->uu * response->inverse_c2;
}

static inline void dw_source_terms(const dw_gas *gas, const dw_local_mode *mode,
                                   const dw_perturber_harmonics *h, number term[DW_SOURCE_TERMS]) {
    const number compression = dw_compression(mode->response, h);
    /* These are z h_nu, -(curly A) Phi, and theta times that. */
    const number gravitomagnetic = 2 * gas->vorticity * h->nu;
    const number buoyancy = mode->response->entropy_gradient * h->uu;
    const number carried = mode->response->carried_gradient * h->uu;
    const number flux = dw_flux_term(gas, mode->inverse_doppler);

    term[DW_S0] = 2 * mode->doppler * h->ru - mode->one * (buoyancy + gravitomagnetic);
    term[DW_S1] = mode->doppler * compression + 2 * mode->k * h->nu;
    term[DW_T0] = gas->rw * (mode->one * compression + 2 * mode->k_over_sigma * h->nu);
    term[DW_T1] = flux * (gravitomagnetic + carried) - 2 * mode->one * gas->rw * h->ru;
    term[DW_BUOYANCY] = flux * (buoyancy - carried);
}

/* The same for I_k = 1 in one moment, and 0 in the others. */
static inline void dw_moment_terms(const dw_model *model, const dw_gas *gas,
                                   const dw_local_mode *mode, const dw_components *H, int moment,
                                   number term[DW_SOURCE_TERMS]) {
    number harmonic[DW_MOMENTS] = {0};
    harmonic[moment] = number_of(1);
    const dw_perturber_harmonics h = dw_perturber_harmonics_of(model, H, harmonic);
    dw_source_terms(gas, mode, &h, term);
}

#endif
