/* The state of a sum over modes: the disk at hand, and work space that is used again for the next
 * one. This folder holds what the sums of all kinds of problem share:
 *
 *   kind     what each kind provides
 *   budget   the part of the tolerance that each mode may use
 *   solved   the list of solved modes
 *   report   the status, the flags and the columns that several kinds define alike
 *   rates    from the sums to the orbit's rates of change
 *   cost     the refusal of work that is too large */
#ifndef DW_SUM_SUMMATION_H
#define DW_SUM_SUMMATION_H

#include "physics/make_model.h"
#include "solver/ode/pattern.h"
#include "solver/ode/work.h"
#include "solver/smoothing/smoothing.h"
#include "solver/sum/budget.h"
#include "solver/sum/kind.h"
#include "solver/sum/solved.h"

/* The limits of h0. */
#define DW_THINNEST 1e-4
#define DW_THICKEST 0.3

/* The ascending radii at which profiles are wanted. Usually there are none. */
typedef struct {
    const double *r;
    size_t count;
} dw_radii;

struct dw_summation {
    const dw_settings *settings;
    const dw_disk_table *table; /* or NULL */
    dw_rules rules;
    dw_work work;

    /* Each kind's own state; NULL until it takes a disk. */
#define KIND(name) struct dw_##name *name;
#include "solver/kinds.def"
#undef KIND

    /* The disk at hand. These do not change while it is solved. */
    const dw_kind *kind;
    dw_model model;
    dw_pattern pattern;
    int status;      /* DW_OK, or why the disk has no torque */
    dw_message cure; /* for that status, if the kind can say more than the table of columns */
    dw_table_uncertainty uncertainty;
    dw_budget budget;
    dw_radii radii;

    dw_solved solved;        /* one entry for each m */
    dw_solved terms;         /* the modes (m, n) that are kept, if the kind has radial harmonics */
    dw_buffer wanted, fresh; /* of double and of dw_mode: modes to solve, and their answers */
};

/* *sum starts from zero. settings->simd has passed dw_choose_simd, and *settings outlives *sum.
 * False without memory. Free it in either case, after each kind's own state. */
bool dw_summation_init(dw_summation *sum, const dw_settings *settings);
void dw_summation_free(dw_summation *sum);

/* DW_OK, or what is wrong with the gas along the orbit itself. */
int dw_orbit_status(const dw_model *model);

/* Makes *disk the disk at hand. The radii are those of its profiles, and must outlive their use.
 * False without memory. */
bool dw_take_disk(dw_summation *sum, const dw_kind *kind, const dw_disk *disk, dw_radii radii);

/* Fills *result for the disk at hand, if that has a torque. known[0..count) are as in dw_kind. */
dw_code dw_sum_disk(dw_summation *sum, const dw_mode *known, size_t count, dw_result *result);

/* For a kind's `take`: sets sum->pattern and sum->status. */
void dw_take_pattern(dw_summation *sum, double speed, int boundary);

/* The tolerance to solve the disk at hand to. It is not far finer than a table fixes the torque. */
double dw_useful_tolerance(const dw_summation *sum);

#endif
