/* The choice of a rule for the integral over angles; see angles.h. */
#ifndef DW_SOURCE_ANGLE_RULE_H
#define DW_SOURCE_ANGLE_RULE_H

#include <stdbool.h>

/* Rounding allows the harmonics no more e-folds of accuracy than this. */
#define DW_SOURCE_MOST_E_FOLDS 34

/* A trapezoid rule in u = 0, 1, 2, ..., where Psi = (spacing / grading) asinh(start sinh(grading
 * u)), under the window erfc(sharpness (Psi / middle - 1)) / 2. */
typedef struct {
    double spacing; /* of the angles far from the peak */
    double start;   /* their spacing at the peak, over that */
    double grading; /* the e-folds by which the spacing grows from one angle to the next */
    int count;

    double e_folds, strip, sharpness;
    double middle;      /* of the first mode */
    bool shared_window; /* all modes take that one */
} dw_angle_rule;

/* For the modes from `first` to `last`. A single mode gets a shared window. `decay` and `strip` are
 * as in dw_secondary_field. */
dw_angle_rule dw_angle_rule_for(double decay, double strip, int first, int last, double e_folds);

/* The middle of the window of mode m. */
double dw_window_middle(const dw_angle_rule *rule, double m);

#endif
