/* The status, the flags and the columns that several kinds of problem define alike. A flag warns
 * that a choice in the model, and not the disk, decides the torque. */
#ifndef DW_SUM_REPORT_H
#define DW_SUM_REPORT_H

#include "solver/sum/summation.h"

/* The share that defines m95. */
#define DW_M95_SHARE 0.95

/* Two inner boundaries may differ by this part of max(1, |result|) without a flag. */
#define DW_BOUNDARY_DIFFERENCE 0.1

/* For a circular orbit whose result->torque is set: fills torque_error and the columns that follow
 * from the torque. `error` is that of the modes summed, and `dropped` what the others may add.
 * Returns `error`, or infinity if the torque cannot be trusted. */
double dw_report_circular_orbit(const dw_summation *sum, double error, double dropped,
                                dw_result *result);

/* In two dimensions: DW_OK or DW_NOT_CONVERGED, for a torque with this error. */
int dw_status_in_2d(const dw_summation *sum, double torque, double error);

/* table_smoothing if a table's rows leave the torque uncertain, and table_edge if the way in which
 * it is continued does. */
int dw_flags_of_table(const dw_summation *sum, const dw_result *result);

/* In two dimensions: those, and near_isco if the orbit comes close to the inner edge. */
int dw_flags_of_place(const dw_summation *sum, const dw_result *result);

/* The larger of the powers of r by which the density rises from the orbit to the outer edge, and to
 * a radius inside the orbit. */
double dw_density_rise(const dw_model *model, double inner);

#endif
