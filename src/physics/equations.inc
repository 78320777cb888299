/* The background, the secondary's field and the master equations of docs/physics.md.
 *
 * This one text serves real radii, complex radii and vector lanes. Before including it, define
 *   NUMBER        the type, which takes + - * / with itself and with double
 *   NAMED(name)   name with a prefix for that type
 *   NUMBER_OF(x)  the double x as a NUMBER
 *   SQRT, EXP, LOG */

#define PAIR NAMED(pair)
#define FORM NAMED(form)
#define METRIC NAMED(metric)
#define GAS NAMED(gas)
#define DISPERSION NAMED(dispersion)
#define TERMS NAMED(terms)

/* A pair of (t, phi) components, and a symmetric form on such pairs. */
typedef struct {
    NUMBER t, p;
} PAIR;

typedef struct {
    NUMBER tt, tp, pp;
} FORM;

/* The form applied to (1, omega). */
static inline PAIR NAMED(lower)(FORM g, NUMBER omega) {
    return (PAIR){g.tt + omega * g.tp, g.tp + omega * g.pp};
}

/* g + factor h */
static inline FORM NAMED(form_sum)(FORM g, NUMBER factor, FORM h) {
    return (FORM){g.tt + factor * h.tt, g.tp + factor * h.tp, g.pp + factor * h.pp};
}

typedef struct {
    FORM g, slope, curvature; /* g, g' and g'' */
    NUMBER delta;
} METRIC;

/* Eq. (1): the equatorial plane of Kerr, where u is 1/r. */
static inline METRIC NAMED(metric_at)(double chi, NUMBER r, NUMBER u) {
    const double chi2 = chi * chi;
    const NUMBER u2 = u * u, u3 = u2 * u;
    return (METRIC){
        .g = {2 * u - 1, -2 * chi * u, r * r + chi2 + 2 * chi2 * u},
        .slope = {-2 * u2, 2 * chi * u2, 2 * r - 2 * chi2 * u2},
        .curvature = {4 * u3, -4 * chi * u3, 2 + 4 * chi2 * u3},
        .delta = r * (r - 2) + chi2,
    };
}

/* Eq. (9): exp(2 psi). Only the ratio of N to L matters. */
static inline NUMBER NAMED(boost)(NUMBER N, NUMBER L) {
    return (N + L) / (N - L);
}

/* Everything about the unperturbed gas at one radius. The functions below fill it in turn. */
typedef struct {
    NUMBER r, inverse_r, log_r;               /* the logarithm is that of r/a */
    NUMBER density, cs2;                      /* epsilon and c_s^2 */
    NUMBER inverse_c2, rw;                    /* 1 / c^2 and r w */
    NUMBER pressure, pressure_slope, entropy; /* P, P' and curly A */
    NUMBER dilution;                          /* 1/r + epsilon'/w */
    NUMBER action;                            /* mu of Eq. (15), up to a constant */
    NUMBER omega, shear;                      /* Omega and Omega' */
    NUMBER ut, L, N, inverse_N, g_rr, f, z;
    PAIR n;
    NUMBER H_uu, H_nu, H_perp;
} GAS;

static inline void NAMED(place)(const dw_model *model, NUMBER r, GAS *gas) {
    gas->r = r;
    gas->inverse_r = 1 / r;
    gas->log_r = LOG(r * (1 / model->disk.a));
}

/* Eq. (2). */
static inline void NAMED(add_power_laws)(const dw_model *model, GAS *gas) {
    gas->density = EXP(-model->disk.p * gas->log_r);
    gas->cs2 = model->cs2 * EXP(-model->disk.q * gas->log_r);
}

/* Eq. (3). */
static inline void NAMED(add_gradients)(const dw_model *model, GAS *gas) {
    const double p = model->disk.p, q = model->disk.q;
    const NUMBER enthalpy = 1 + (model->newtonian ? 0.0 : 1.0) * gas->cs2; /* w / epsilon */
    const NUMBER both = 1 / (enthalpy * gas->cs2), rest = both * gas->cs2, u = gas->inverse_r;
    gas->inverse_c2 = both * enthalpy * (1 / model->gamma);
    gas->rw = gas->r * gas->density * enthalpy;
    gas->pressure = -(p + q) * gas->cs2 * u * rest;
    gas->pressure_slope = -gas->pressure * u * (1 + q * rest);
    gas->entropy = ((p + q) / model->gamma - p) * u * rest;
    gas->dilution = u - p * u * rest;
    gas->action = both * enthalpy * enthalpy;
}

/* Eqs. (4) and (11). */
static inline void NAMED(add_rotation)(const dw_model *model, GAS *gas) {
    const NUMBER u = gas->inverse_r, P = gas->pressure;
    if (model->newtonian) {
        gas->omega = SQRT(u * (u * u + P));
        gas->shear = u * (gas->pressure_slope - u * (3 * u * u + P)) / (2 * gas->omega);
        return;
    }
    const METRIC kerr = NAMED(metric_at)(model->disk.chi, gas->r, u);
    const FORM G = NAMED(form_sum)(kerr.slope, 2 * P, kerr.g);
    const FORM G_slope = NAMED(form_sum)(NAMED(form_sum)(kerr.curvature, 2 * P, kerr.slope),
                                         2 * gas->pressure_slope, kerr.g);
    const NUMBER root = SQRT(G.tp * G.tp - G.tt * G.pp), omega = (root - G.tp) * (1 / G.pp);
    const PAIR force_slope = NAMED(lower)(G_slope, omega);
    gas->omega = omega;
    gas->shear = (force_slope.t + omega * force_slope.p) * (-0.5 / root);
}

/* Eqs. (5) and (11). */
static inline void NAMED(add_motion)(const dw_model *model, GAS *gas) {
    if (model->newtonian) {
        gas->ut = gas->g_rr = NUMBER_OF(1.0);
        gas->L = gas->n.t = gas->n.p = NUMBER_OF(0.0);
        gas->N = gas->r;
        gas->inverse_N = gas->inverse_r;
        gas->f = 2 * gas->omega;
    } else {
        const METRIC kerr = NAMED(metric_at)(model->disk.chi, gas->r, gas->inverse_r);
        const PAIR u = NAMED(lower)(kerr.g, gas->omega),
                   u_slope = NAMED(lower)(kerr.slope, gas->omega);
        const NUMBER lapse2 = -(u.t + gas->omega * u.p), root_delta = SQRT(kerr.delta);
        const NUMBER unit = 1 / (SQRT(lapse2) * root_delta); /* u^t / sqrt(Delta) */
        gas->ut = unit * root_delta;
        gas->L = gas->ut * u.p;
        gas->N = unit * kerr.delta;
        gas->inverse_N = unit * lapse2;
        gas->g_rr = gas->r * gas->r * unit * gas->inverse_N;
        gas->n = (PAIR){u.p * unit, -u.t * unit};
        gas->f = gas->ut * (gas->n.t * u_slope.t + gas->n.p * u_slope.p);
    }
    gas->z = gas->f + gas->N * gas->ut * gas->shear;
}

/* Eqs. (8), (9) and (11). */
static inline void NAMED(add_field)(const dw_model *model, GAS *gas) {
    if (model->newtonian) {
        gas->H_uu = NUMBER_OF(1.0);
        gas->H_nu = gas->H_perp = NUMBER_OF(0.0);
    } else if (model->tetrad) {
        const NUMBER rise = NAMED(boost)(gas->N, gas->L) * (1 / model->boost), fall = 1 / rise;
        gas->H_uu = 0.5 * (rise + fall);
        gas->H_nu = 0.5 * (rise - fall);
        gas->H_perp = 2 + gas->H_uu;
    } else {
        const FORM H = {NUMBER_OF(model->H_tt), NUMBER_OF(model->H_tp), NUMBER_OF(model->H_pp)};
        const PAIR Hu = NAMED(lower)(H, gas->omega), n = gas->n;
        const NUMBER delta = NAMED(metric_at)(model->disk.chi, gas->r, gas->inverse_r).delta;
        gas->H_uu = gas->ut * gas->ut * (Hu.t + gas->omega * Hu.p);
        gas->H_nu = gas->ut * (n.t * Hu.t + n.p * Hu.p);
        gas->H_perp = n.t * (n.t * H.tt + 2 * n.p * H.tp) + n.p * n.p * H.pp +
                      model->radial * delta * (gas->inverse_r * gas->inverse_r) + 1;
    }
}

/* The gas at several radii. Each step is a long chain of operations, and a CPU overlaps those of
 * different radii only if they stand side by side. */
static inline void NAMED(gas_along)(const dw_model *model, const NUMBER *r, int count, GAS *gas) {
    for (int j = 0; j < count; j++)
        NAMED(place)(model, r[j], &gas[j]);
    for (int j = 0; j < count; j++)
        NAMED(add_power_laws)(model, &gas[j]);
    for (int j = 0; j < count; j++)
        NAMED(add_gradients)(model, &gas[j]);
    for (int j = 0; j < count; j++)
        NAMED(add_rotation)(model, &gas[j]);
    for (int j = 0; j < count; j++)
        NAMED(add_motion)(model, &gas[j]);
    for (int j = 0; j < count; j++)
        NAMED(add_field)(model, &gas[j]);
}

static inline GAS NAMED(gas_at)(const dw_model *model, NUMBER r) {
    GAS gas;
    NAMED(gas_along)(model, &r, 1, &gas);
    return gas;
}

/* sigma / m, the frequency at which the gas meets the secondary. */
static inline NUMBER NAMED(slip)(const dw_model *model, const GAS *gas) {
    return gas->ut * (model->omega - gas->omega);
}

/* The same at r_corotation + x, where that difference would drown in rounding: the integral of the
 * shear, given Omega' and Omega'' at corotation. Its relative error goes as x^3. */
static inline NUMBER NAMED(slip_near)(const GAS *gas, NUMBER x, double shear, double bend) {
    return -gas->ut * x * (2 * shear + gas->shear + 0.5 * bend * x) * (1. / 3);
}

/* Eq. (14): the squared radial wavenumber is m^2 wave - epicycle. */
typedef struct {
    NUMBER wave, epicycle;
    NUMBER g_rr; /* divide by this for the proper wavenumber squared */
} DISPERSION;

static inline DISPERSION NAMED(dispersion_of)(const dw_model *model, const GAS *gas) {
    const NUMBER s = NAMED(slip)(model, gas), k = (1 - s * gas->L) * gas->inverse_N;
    return (DISPERSION){gas->g_rr * (s * s * gas->inverse_c2 - k * k),
                        gas->f * gas->z * gas->inverse_c2, gas->g_rr};
}

/* The coefficients of Eqs. (10), (12), (13) and (15), by the indices of dw_term. */
typedef struct {
    NUMBER of[DW_TERMS];
} TERMS;

/* Each term is linear in (one, s, inverse_s) = (1, sigma/m, m/sigma). So where sigma alone is
 * complex, the real parts of the three give the real part, and likewise the imaginary. */
static inline TERMS NAMED(terms_of)(const dw_model *model, const GAS *gas, double one, NUMBER s,
                                    NUMBER inverse_s) {
    const double theta = model->isothermal ? 0 : 1;
    const NUMBER k = (one - s * gas->L) * gas->inverse_N;             /* k / m */
    const NUMBER kappa = (inverse_s - one * gas->L) * gas->inverse_N; /* k / sigma */
    const NUMBER squeeze = gas->H_perp + gas->H_uu * gas->inverse_c2;
    const NUMBER drag = 2 * gas->z * gas->H_nu, buoyancy = gas->entropy * gas->H_uu;
    const NUMBER weight = gas->rw * inverse_s;
    TERMS terms;

    terms.of[DW_C00] = gas->f * kappa - one * gas->entropy;
    terms.of[DW_C01] = (gas->f * gas->z + theta * gas->pressure * gas->entropy) * inverse_s;
    terms.of[DW_C01_WAVE] = -s * gas->g_rr;
    terms.of[DW_C10] = s * gas->inverse_c2 - (kappa - k * gas->L) * gas->inverse_N;
    terms.of[DW_C11] = one * (theta * gas->entropy - gas->dilution) - gas->z * kappa;
    terms.of[DW_S0] = -one * (buoyancy + drag);
    terms.of[DW_S1] = s * squeeze + 2 * k * gas->H_nu;
    terms.of[DW_T0] = gas->rw * (one * squeeze + 2 * kappa * gas->H_nu);
    terms.of[DW_T1] = weight * (drag + theta * buoyancy);
    terms.of[DW_FLUX] = weight;
    terms.of[DW_BUOYANCY] = weight * buoyancy;
    return terms;
}

/* Eq. (6): the squared, softened distance to the secondary; haversine is sin^2(Psi/2). */
static inline NUMBER NAMED(distance2)(const dw_model *model, NUMBER r, NUMBER haversine) {
    const NUMBER along = (r - model->disk.a) - 2 * r * haversine;
    return model->softening * model->softening + model->radial * along * along +
           4 * model->azimuthal * r * r * (haversine * (1 - haversine));
}

#undef PAIR
#undef FORM
#undef METRIC
#undef GAS
#undef DISPERSION
#undef TERMS
#undef NUMBER
#undef NAMED
#undef NUMBER_OF
#undef SQRT
#undef EXP
#undef LOG
