/* A band is an octave of modes. They share an accuracy, the detour round corotation, and the
 * quadrature for the potential. A mode's band depends on m alone, so its result does too. */
#ifndef DW_SOLVER_BAND_H
#define DW_SOLVER_BAND_H

#include "solver/buffer.h"
#include "solver/radial/pattern.h"
#include "solver/radial/rules.h"

enum {
    DW_FIRST_BAND = 32, /* the first band holds all modes up to this */
    DW_SPUR_CELLS = 10  /* from the top of the arc down to corotation */
};

/* A node off the real axis. */
typedef struct {
    double complex r;
    double complex step; /* dr/dt, where t runs from 0 to 1 over the cell */
    double complex action;
    double complex argument; /* of the potential's Chebyshev series */
    complex_terms terms;
} dw_contour_node;

typedef struct {
    dw_contour_node node[DW_STAGES];
} dw_contour_cell;

/* Inside this share of a, I_m falls as r^m and needs a series to keep its relative accuracy. */
#define DW_SERIES_RADIUS 0.25
enum { DW_SERIES_TERMS = DW_FIRST_BAND / 2 + 1 };

/* I_m(r) = sum over j of cos(m angle[j]) kernel[j](r), at Chebyshev nodes in
 * argument = (asinh((r - a) / core) - centre) * scale. */
typedef struct {
    double centre, scale;
    int radii, angles;
    const double *cosines; /* cos(pi i / (radii - 1)), over a whole period */
    const double *angle;
    const double *kernel; /* [angle][radius], in rows of `stride` */
    int stride;
    bool has_series;
    /* I_m = x^(m mod 2) times the sum over j of series[m][j] x^(2j), with x = r / a. */
    double series[DW_FIRST_BAND + 1][DW_SERIES_TERMS];
    dw_buffer memory;
} dw_potential;

typedef struct {
    const dw_frame *frame;
    const dw_settings *settings;
    const dw_rules *rules;
    int first, last; /* its modes */
    double accuracy; /* the finest that its modes aim at, relative to their one-sided torques */
    int sweeps;      /* of defect correction at a radiative end */
    double reach[DW_SIDES]; /* no path goes further from corotation */
    dw_potential potential;

    double arc_radius;
    dw_contour_cell arc[DW_SIDES];       /* quarter circles, from the real axis up */
    dw_contour_cell spur[DW_SPUR_CELLS]; /* only for isothermal gas */
    double spur_end;                     /* its last height above corotation */
} dw_band;

/* The first and last mode of the band that holds m. */
void dw_band_of(double m, int *first, int *last);

/* Radians from the Lindblad resonance to a radiative end. The end's error falls exponentially with
 * them, and with the sweeps of defect correction made there. */
double dw_end_phase(const dw_settings *settings, double accuracy);
int dw_end_sweeps(double accuracy);

/* Lays out the detour, no wider than `widest`, once the potential's argument is known. */
void dw_band_lay_contour(dw_band *band, double widest);

/* Fills potential->series. */
void dw_potential_series(dw_potential *potential, const dw_model *model);

#endif
