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
#define PROFILE NAMED(profile)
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
    NUMBER delta, g_rr;
} METRIC;

/* Eq. (1): the equatorial plane of Kerr. */
static inline METRIC NAMED(metric_at)(double chi, NUMBER r) {
    const double chi2 = chi * chi;
    const NUMBER u = 1 / r, u2 = u * u, u3 = u2 * u, delta = r * (r - 2) + chi2;
    return (METRIC){
        .g = {2 * u - 1, -2 * chi * u, r * r + chi2 + 2 * chi2 * u},
        .slope = {-2 * u2, 2 * chi * u2, 2 * r - 2 * chi2 * u2},
        .curvature = {4 * u3, -4 * chi * u3, 2 + 4 * chi2 * u3},
        .delta = delta,
        .g_rr = r * r / delta,
    };
}

/* Eq. (9): exp(2 psi), where spin is g_tphi + Omega g_phiphi. */
static inline NUMBER NAMED(boost)(NUMBER root_delta, NUMBER spin) {
    return (root_delta + spin) / (root_delta - spin);
}

/* Eq. (2): the density and the squared sound speed. */
typedef struct {
    NUMBER density, cs2;
} PROFILE;

static inline NUMBER NAMED(log_radius)(const dw_model *model, NUMBER r) {
    return LOG(r * (1 / model->disk.a));
}

static inline PROFILE NAMED(profile_at)(const dw_model *model, NUMBER log_radius) {
    return (PROFILE){EXP(-model->disk.p * log_radius),
                     model->cs2 * EXP(-model->disk.q * log_radius)};
}

/* Everything about the unperturbed gas at one radius. */
typedef struct {
    NUMBER cs2, inverse_c2, rw; /* c_s^2, 1 / c^2 and r w */
    NUMBER pressure, entropy;   /* the gradients P and curly A */
    NUMBER dilution;            /* 1/r + epsilon'/w */
    NUMBER action;              /* mu of Eq. (15), up to a constant */
    NUMBER omega, shear;        /* Omega and Omega' */
    NUMBER ut, L, inverse_N, g_rr, f, z;
    NUMBER H_uu, H_nu, H_perp;
} GAS;

/* Eqs. (3) to (5), (8) and (9). */
static inline void NAMED(rotate_kerr)(const dw_model *model, NUMBER r, NUMBER pressure_slope,
                                      GAS *gas) {
    const METRIC kerr = NAMED(metric_at)(model->disk.chi, r);
    const FORM G = NAMED(form_sum)(kerr.slope, 2 * gas->pressure, kerr.g);
    const FORM G_slope = NAMED(form_sum)(
        NAMED(form_sum)(kerr.curvature, 2 * gas->pressure, kerr.slope), 2 * pressure_slope, kerr.g);
    const NUMBER root = SQRT(G.tp * G.tp - G.tt * G.pp), omega = (root - G.tp) / G.pp;
    const PAIR force_slope = NAMED(lower)(G_slope, omega);
    const PAIR u = NAMED(lower)(kerr.g, omega), u_slope = NAMED(lower)(kerr.slope, omega);
    const NUMBER lapse = SQRT(-(u.t + omega * u.p)), ut = 1 / lapse;
    const NUMBER root_delta = SQRT(kerr.delta), to_unit = ut / root_delta;
    const PAIR n = {u.p * to_unit, -u.t * to_unit};

    gas->omega = omega;
    gas->shear = (force_slope.t + omega * force_slope.p) / (-2 * root);
    gas->ut = ut;
    gas->L = ut * u.p;
    gas->inverse_N = to_unit * lapse * lapse;
    gas->g_rr = kerr.g_rr;
    gas->f = ut * (n.t * u_slope.t + n.p * u_slope.p);
    gas->z = gas->f + root_delta * ut * ut * gas->shear;

    if (model->tetrad) {
        const NUMBER rise = NAMED(boost)(root_delta, u.p) * (1 / model->boost), fall = 1 / rise;
        gas->H_uu = 0.5 * (rise + fall);
        gas->H_nu = 0.5 * (rise - fall);
        gas->H_perp = 2 + gas->H_uu;
    } else {
        const FORM H = {NUMBER_OF(model->H_tt), NUMBER_OF(model->H_tp), NUMBER_OF(model->H_pp)};
        const PAIR Hu = NAMED(lower)(H, omega);
        const NUMBER inverse_r = 1 / r;
        gas->H_uu = ut * ut * (Hu.t + omega * Hu.p);
        gas->H_nu = ut * (n.t * Hu.t + n.p * Hu.p);
        gas->H_perp = n.t * (n.t * H.tt + 2 * n.p * H.tp) + n.p * n.p * H.pp +
                      model->radial * kerr.delta * (inverse_r * inverse_r) + 1;
    }
}

/* Eq. (11). */
static inline void NAMED(rotate_newtonian)(NUMBER r, NUMBER pressure_slope, GAS *gas) {
    const NUMBER u = 1 / r, kepler = u * u * u;
    gas->omega = SQRT(kepler + gas->pressure * u);
    gas->shear = u * (pressure_slope - gas->pressure * u - 3 * kepler) / (2 * gas->omega);
    gas->ut = gas->g_rr = gas->H_uu = NUMBER_OF(1.0);
    gas->L = gas->H_nu = gas->H_perp = NUMBER_OF(0.0);
    gas->inverse_N = u;
    gas->f = 2 * gas->omega;
    gas->z = gas->f + r * gas->shear;
}

static inline GAS NAMED(gas_with)(const dw_model *model, NUMBER r, PROFILE profile) {
    const double p = model->disk.p, q = model->disk.q;
    const NUMBER enthalpy = 1 + (model->newtonian ? 0.0 : 1.0) * profile.cs2; /* w / epsilon */
    const NUMBER u = 1 / r, rest = 1 / enthalpy, inverse_cs2 = 1 / profile.cs2;
    GAS gas;

    gas.cs2 = profile.cs2;
    gas.inverse_c2 = inverse_cs2 * (1 / model->gamma);
    gas.rw = r * profile.density * enthalpy;
    gas.pressure = -(p + q) * profile.cs2 * (u * rest);
    gas.entropy = ((p + q) / model->gamma - p) * (u * rest);
    gas.dilution = u - p * (u * rest);
    gas.action = enthalpy * inverse_cs2;

    const NUMBER pressure_slope = -gas.pressure * u * (1 + q * rest);
    if (model->newtonian)
        NAMED(rotate_newtonian)(r, pressure_slope, &gas);
    else
        NAMED(rotate_kerr)(model, r, pressure_slope, &gas);
    return gas;
}

static inline GAS NAMED(gas_at)(const dw_model *model, NUMBER r) {
    return NAMED(gas_with)(model, r, NAMED(profile_at)(model, NAMED(log_radius)(model, r)));
}

/* sigma / m, the frequency at which the gas meets the secondary. */
static inline NUMBER NAMED(slip)(const dw_model *model, const GAS *gas) {
    return gas->ut * (model->omega - gas->omega);
}

/* Eq. (14): the squared radial wavenumber is m^2 wave - epicycle. */
typedef struct {
    NUMBER wave, epicycle;
} DISPERSION;

static inline DISPERSION NAMED(dispersion_of)(const dw_model *model, const GAS *gas) {
    const NUMBER s = NAMED(slip)(model, gas), k = (1 - s * gas->L) * gas->inverse_N;
    return (DISPERSION){gas->g_rr * (s * s * gas->inverse_c2 - k * k),
                        gas->f * gas->z * gas->inverse_c2};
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
#undef PROFILE
#undef GAS
#undef DISPERSION
#undef TERMS
#undef NUMBER
#undef NAMED
#undef NUMBER_OF
#undef SQRT
#undef EXP
#undef LOG
