/* The constants of one disk and orbit. Equation numbers are those of docs/physics.md. */
#ifndef DW_PHYSICS_MODEL_H
#define DW_PHYSICS_MODEL_H

#include <diskwake/diskwake.h>

#include <stdbool.h>

/* The outer edge of the disk, in units of a. */
#define DW_OUTER_EDGE 5.0

typedef struct {
    dw_disk disk;
    bool newtonian, tetrad;
    bool isothermal;          /* theta = 0, and it matters: q is not 0 */
    double gamma;             /* adiabatic index */
    double omega;             /* orbital frequency of the secondary */
    double cs2;               /* squared sound speed at a */
    double softening;         /* b h0 a */
    double radial, azimuthal; /* A and B, the squared stretch of distances at the orbit */
    double H_tt, H_tp, H_pp;  /* the coordinate field */
    double boost;             /* exp(2 psi) of the secondary, for the tetrad field */
    double r_inner;           /* inner edge of the disk */
    double r_light;           /* the circular photon orbit, where the background is singular */
    double unit;              /* 4 pi / Gamma0 */
} dw_model;

dw_model dw_model_of(const dw_disk *disk, const dw_settings *settings);

#endif
