/* I_mn is an integral over tau, by the trapezoid rule in ln tau. Its integrand is the product of a
 * factor that depends on m and one that depends on r and n. So the second is tabulated once for a
 * vector of nodes, and each mode then takes a matrix product.
 *
 * Each term of the rule is analytic in r. So the rule need only be accurate on the real axis. */
#include "solver/three_d/kernel/harmonics.h"

/* Enough values of tau for a node at 1e-15 a from the secondary. */
enum { MOST_TAUS = 16 * DW_MOST_LANES };

/* Smaller factors are set to zero. Their products could be subnormal, which is very slow. */
#define NEGLIGIBLE 1e-30

/* From this order on, the expansion is right to 1e-6. */
#define LEAST_DEBYE_ORDER 16

/* Debye's uniform expansion (DLMF 10.41.3). */
INLINE vr debye_expansion(double order, vr z) {
    const vr root = vsqrt(order * order + z * z), t = 1 / root, p2 = order * order * t * t;
    const vr u1 = (3 - 5 * p2) / 24, u2 = (81 + p2 * (385 * p2 - 462)) / 1152;
    const vr u3 = (30375 + p2 * (p2 * (765765 - 425425 * p2) - 369603)) / 414720;
    const vr exponent = order * (order / (root + z) - vasinh(order / z));
    return vexp(vmax(exponent, splat(-600))) * vsqrt(t / (2 * M_PI)) *
           (1 + t * (u1 + t * (u2 + t * u3)));
}

/* exp(-z) I_m(z), where I_m is the modified Bessel function, for any real m >= 1.
 *
 * It is the harmonic m of exp(-z (1 - cos Psi)). GSL's function takes a time in proportion to z,
 * and here z reaches 1e20. Low orders follow by the recurrence, which is stable downwards. */
INLINE vr scaled_bessel(double m, vr z) {
    if (m >= LEAST_DEBYE_ORDER)
        return debye_expansion(m, z);
    const int steps = (int)ceil(LEAST_DEBYE_ORDER - m);
    const vr two_over_z = 2 / z;
    vr above = debye_expansion(m + steps + 1, z), here = debye_expansion(m + steps, z);
    for (int k = steps; k > 0; k--) {
        const vr below = above + (m + k) * two_over_z * here;
        above = here;
        here = below;
    }
    return here;
}

/* The factor that depends on m, with the rule's weight. It is negligible before `first`. */
typedef struct {
    int first;
    double weight[MOST_TAUS];
} azimuthal_factor;

/* The factor that depends on r and n, for a vector of nodes and a group of components. With
 * x = 2 tau thickness, it is exp(-tau gap) / sqrt(Q (1 + x)), times ratio^(n/2). */
typedef struct {
    vc ratio;        /* x / (1 + x) */
    vc last_direct;  /* the factor of the last direct component so far */
    vc next_sampled; /* ratio^j, for the next sampled pair of components */
} powers;

typedef struct {
    vc term[MOST_TAUS][DW_COMPONENT_GROUP];
    powers at[MOST_TAUS];
    double log_step, tau[MOST_TAUS];
    azimuthal_factor of_m[DW_MODES_AT_ONCE];
} tau_tables;

/* A vector of nodes. */
typedef struct {
    dw_side side;
    int node; /* the first */
    int end;  /* from this tau on, the integrand is negligible at all of them */
} node_vector;

/* The trapezoid rule in ln tau. It is right to about 1e-6. */
#define FIRST_LOG_TAU (-12)
#define LOG_TAU_STEP 0.65

/* A polytrope takes the step ln 2, so that each exponential is the square of the one before. That
 * doubles its rounding error, so it is found afresh after this many steps. */
enum { MOST_SQUARINGS = 20 };

/* The rule leaves out terms whose factor in m is below this, or whose factor in r has fallen by
 * this many e-folds. */
#define LEAST_AZIMUTHAL_FACTOR 1e-8
#define GAP_E_FOLDS 20

static int taus_needed(const tau_tables *table, double gap) {
    const double last = (log(GAP_E_FOLDS / gap) - FIRST_LOG_TAU) / table->log_step;
    return last < MOST_TAUS ? (int)fmax(last, 0) + 1 : MOST_TAUS;
}

static void fill_azimuthal_factor(const tau_tables *table, int end, double m,
                                  azimuthal_factor *out) {
    for (int t = 0; t < end; t += DW_LANES) {
        const vr here = load(table->tau + t);
        store(out->weight + t, table->log_step * vsqrt(here / M_PI) * scaled_bessel(m, 2 * here));
    }
    for (out->first = 0; out->first < end && out->weight[out->first] < LEAST_AZIMUTHAL_FACTOR;)
        out->first++;
}

INLINE vc flushed(vc x) {
    return pick_complex(SIZE(x) < NEGLIGIBLE, complex_splat(0), x);
}

INLINE vc fallen(vc exponent) {
    return pick_complex(exponent.re > log(NEGLIGIBLE), complex_exp(exponent), complex_splat(0));
}

typedef struct {
    vc gap, thickness, inverse_root_Q;
} distances;

/* Lanes past the path's last node repeat it. */
static distances distances_of(const dw_three_d_problem *problem, dw_side side, int first) {
    const int last = problem->path[side].cells * DW_STAGES - 1;
    distances at = {0};
    for (int i = 0; i < DW_LANES; i++) {
        const dw_three_d_node *node =
            dw_nodes_of(problem, side, 0) + (first + i < last ? first + i : last);
        set_lane(&at.gap, i, node->gap);
        set_lane(&at.thickness, i, node->thickness);
        set_lane(&at.inverse_root_Q, i, node->inverse_root_Q);
    }
    return at;
}

static int end_of(const tau_tables *table, const distances *at) {
    double least = INFINITY;
    for (int i = 0; i < DW_LANES; i++)
        least = fmin(least, LANE(at->gap.re, i));
    return taus_needed(table, least);
}

static FLATTENED void start_powers(const distances *at, int first, int end, tau_tables *table) {
    for (int t = first; t < end; t++) {
        const vr tau = splat(table->tau[t]);
        const vc x = TIMES(2 * tau, at->thickness), inverse = INVERSE(PLUS(x, splat(1)));
        const vc fall = fallen(TIMES(-tau, at->gap));
        const vc ratio = TIMES(x, inverse);
        table->at[t] =
            (powers){ratio, TIMES(TIMES(at->inverse_root_Q, fall), complex_sqrt(inverse)), ratio};
    }
}

static FLATTENED void fill_direct(bool from_zero, int first, int end, tau_tables *table) {
    for (int t = first; t < end; t++) {
        powers *at = &table->at[t];
        vc term = from_zero ? at->last_direct : TIMES(at->last_direct, at->ratio);
        UNROLLED for (int i = 0; i < DW_COMPONENT_GROUP; i++) {
            term = i ? TIMES(term, at->ratio) : term;
            table->term[t][i] = term;
        }
        at->last_direct = flushed(term);
    }
}

static FLATTENED void fill_sampled(int sample_ratio, int first, int end, tau_tables *table) {
    for (int i = 0; i < DW_COMPONENT_GROUP; i += 2)
        for (int t = first; t < end; t++) {
            powers *at = &table->at[t];
            table->term[t][i] = TIMES(at->last_direct, at->next_sampled);
            table->term[t][i + 1] = TIMES(table->term[t][i], at->ratio);
            at->next_sampled = flushed(complex_power(at->next_sampled, sample_ratio));
        }
}

/* For a polytrope, the factor is a sum over `count` heights of exp(-tau (gap + thickness zeta^2)) /
 * sqrt(Q). Height k has the weight weight[k * DW_LARGEST_BASIS + i] in component i of the group. */
static FLATTENED void fill_from_heights(const distances *at, const double *zeta2,
                                        const double *weight, int count, int first, int end,
                                        tau_tables *table) {
    vc fall[DW_MOST_HEIGHTS];
    const vc least =
        complex_splat(NEGLIGIBLE * NEGLIGIBLE * (1 + I)); /* keeps the squares normal */
    for (int start = first - first % MOST_SQUARINGS; start < end; start += MOST_SQUARINGS) {
        for (int k = 0; k < count; k++)
            fall[k] = fallen(TIMES(splat(-table->tau[start]),
                                   ADD_TIMES(at->gap, splat(zeta2[k]), at->thickness)));
        for (int t = start; t < start + MOST_SQUARINGS && t < end; t++) {
            vc sum[DW_COMPONENT_GROUP] = {0};
            for (int k = 0; k < count; k++) {
                const vc here = fall[k];
                UNROLLED for (int i = 0; i < DW_COMPONENT_GROUP; i++) sum[i] =
                    ADD_TIMES(sum[i], splat(weight[k * DW_LARGEST_BASIS + i]), here);
                fall[k] = ADD_TIMES(least, here, here);
            }
            UNROLLED for (int i = 0; i < DW_COMPONENT_GROUP; i++) table->term[t][i] =
                TIMES(at->inverse_root_Q, sum[i]);
        }
    }
}

/* Fills table->term for the group that begins with `component`, and returns a factor for each of
 * its components. The groups of a vector of nodes come in order. */
static const double *fill_group(const dw_three_d_problem *problem, const distances *at,
                                int component, int first, int end, tau_tables *table) {
    static const double ones[DW_COMPONENT_GROUP] = {1, 1, 1, 1, 1, 1, 1, 1},
                        only_first[DW_COMPONENT_GROUP] = {1};
    static const double softened = DW_SOFTENED_HEIGHT * DW_SOFTENED_HEIGHT;
    const dw_polytrope_basis *polytrope = &problem->basis->polytrope;
    if (problem->basis->is_polytrope) {
        if (component == polytrope->softened)
            fill_from_heights(at, &softened, only_first, 1, first, end, table);
        else
            fill_from_heights(at, polytrope->zeta2, *polytrope->projection + component,
                              polytrope->heights, first, end, table);
        return ones;
    }
    if (component == 0)
        start_powers(at, first, end, table);
    if (component < problem->basis->hermite.direct)
        fill_direct(component == 0, first, end, table);
    else
        fill_sampled(problem->basis->hermite.sample_ratio, first, end, table);
    return problem->basis->hermite.at_midplane + component;
}

/* Sums over tau for one mode and group, and turns lanes of nodes into lanes of components. */
static FLATTENED void integrate(const tau_tables *table, const azimuthal_factor *of_m,
                                const node_vector *nodes, const double *factor, int components,
                                double *out) {
    vc sum[DW_COMPONENT_GROUP];
    UNROLLED for (int i = 0; i < DW_COMPONENT_GROUP; i++) sum[i] = complex_splat(0);
    for (int t = of_m->first; t < nodes->end; t++)
        UNROLLED for (int i = 0; i < DW_COMPONENT_GROUP; i++) sum[i] =
            ADD_TIMES(sum[i], splat(of_m->weight[t]), table->term[t][i]);

    UNROLLED for (int first = 0; first < DW_COMPONENT_GROUP; first += DW_LANES) {
        vr part[2][DW_LANES];
        UNROLLED for (int i = 0; i < DW_LANES; i++) {
            part[0][i] = sum[first + i].re;
            part[1][i] = sum[first + i].im;
        }
        UNROLLED for (int k = 0; k < 2; k++) {
            transpose(part[k]);
            UNROLLED for (int i = 0; i < DW_LANES; i++) store(
                out + (size_t)(2 * i + k) * components + first, load(factor + first) * part[k][i]);
        }
    }
}

static bool needs(const dw_three_d_job *job, const node_vector *nodes, int component) {
    return nodes->node < job->cells[nodes->side] * DW_STAGES && component < job->components;
}

/* The first tau that any mode needs for this component; MOST_TAUS + 1 if none needs the component.
 */
static int first_tau(const dw_three_d_job *jobs, int count, const tau_tables *table,
                     const node_vector *nodes, int component) {
    int first = MOST_TAUS + 1;
    for (int i = 0; i < count; i++)
        if (needs(&jobs[i], nodes, component) && table->of_m[i].first < first)
            first = table->of_m[i].first;
    return first;
}

/* False if no mode reaches these nodes. */
static bool fill_nodes(const dw_three_d_problem *problem, const dw_three_d_job *jobs, int count,
                       node_vector nodes, tau_tables *table, const harmonics *found) {
    int first = first_tau(jobs, count, table, &nodes, 0);
    if (first > MOST_TAUS)
        return false;
    const distances at = distances_of(problem, nodes.side, nodes.node);
    const int end = end_of(table, &at);
    nodes.end = end < nodes.end ? end : nodes.end;

    for (int component = 0; first <= MOST_TAUS;) {
        const double *factor = fill_group(problem, &at, component, first, nodes.end, table);
        for (int i = 0; i < count; i++)
            if (needs(&jobs[i], &nodes, component))
                integrate(table, &table->of_m[i], &nodes, factor, jobs[i].components,
                          found[i].side[nodes.side] + (size_t)nodes.node * 2 * jobs[i].components +
                              component);
        component += DW_COMPONENT_GROUP;
        first = first_tau(jobs, count, table, &nodes, component);
    }
    return true;
}

/* Doubles for one side of a mode. The last vector of nodes may reach past its cells. */
static size_t room_for(const dw_three_d_job *job, dw_side side) {
    return ((size_t)job->cells[side] * DW_STAGES + DW_LANES) * 2 * job->components;
}

static tau_tables *allocate(const dw_three_d_job *jobs, int count, dw_buffer *memory,
                            harmonics *found) {
    size_t doubles = 0;
    for (int i = 0; i < count; i++)
        doubles += room_for(&jobs[i], DW_INNER) + room_for(&jobs[i], DW_OUTER);
    const size_t head = (sizeof(tau_tables) / sizeof(vr) + 1) * DW_LANES;
    double *next = dw_reserve(memory, head + doubles, sizeof *next);
    if (!next)
        return NULL;
    next += head;
    for (int i = 0; i < count; i++) {
        found[i] = (harmonics){{next, next + room_for(&jobs[i], DW_INNER)}, jobs[i].components};
        next = found[i].side[DW_OUTER] + room_for(&jobs[i], DW_OUTER);
    }
    return memory->data;
}

bool find_harmonics(const dw_three_d_problem *problem, const dw_three_d_job *jobs, int count,
                    dw_buffer *memory, harmonics *found) {
    tau_tables *table = allocate(jobs, count, memory, found);
    if (!table)
        return false;
    table->log_step = problem->basis->is_polytrope ? M_LN2 : LOG_TAU_STEP;
    for (int t = 0; t < MOST_TAUS; t += DW_LANES)
        store(table->tau + t, vexp(FIRST_LOG_TAU + table->log_step * counting_from(t)));

    /* The node nearest to the secondary needs the highest tau. */
    const int end =
        taus_needed(table, fmin(creal(dw_nodes_of(problem, DW_INNER, 0)[DW_STAGES - 1].gap),
                                creal(dw_nodes_of(problem, DW_OUTER, 0)[DW_STAGES - 1].gap)));
    for (int i = 0; i < count; i++)
        fill_azimuthal_factor(table, end, jobs[i].m, &table->of_m[i]);
    for (dw_side side = 0; side < DW_SIDES; side++) {
        node_vector nodes = {side, 0, end};
        while (fill_nodes(problem, jobs, count, nodes, table, found))
            nodes.node += DW_LANES;
    }
    return true;
}
