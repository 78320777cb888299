/* Smoothing: from the rows of a table to one analytic profile.
 *
 * The torque depends on three derivatives of the profile, and real tables are coarse, rounded,
 * noisy or kinked. So the profile is made of local least-squares fits, each as wide as the rows
 * near it call for. All of it works in x = ln r, where a power law is a straight line.
 *
 *   rows           the table's rows, with what the steps find out about each
 *   local_fit      a polynomial fitted under a Gaussian window
 *   continuation   continues the table past both ends as a power law
 *   widths         chooses the window's width at each row
 *   blend          joins the fits into one analytic function
 *   smoothing      stores that function as polynomial pieces, which are fast to evaluate
 *   uncertainty    the error that the table leaves in the torque of one orbit */
#ifndef DW_SMOOTHING_SMOOTHING_H
#define DW_SMOOTHING_SMOOTHING_H

#include "physics/model.h"
#include "solver/smoothing/rows.h"

/* The pieces for at least two rows that ascend in x, or NULL without memory. The caller sets the
 * table's other members, and frees it. */
dw_disk_table *dw_smooth_table(const dw_smoothing_row *given, size_t count);

/* What a table leaves uncertain in the torque of one orbit, in Gamma0. */
typedef struct {
    double smoothing;    /* with another width of the fits */
    double continuation; /* with slopes that differ by 1 past the table's ends */
} dw_table_uncertainty;

/* Both are zero for a background that is no table. */
dw_table_uncertainty dw_table_uncertainty_of(const dw_model *model);

#endif
