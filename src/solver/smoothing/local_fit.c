#include "solver/smoothing/steps.h"

#include <math.h>

/* Rows further than this many widths from the centre are left out. */
#define WINDOW 6.0

/* This part of each diagonal element is added to it, in case too few rows are in the window. */
#define RIDGE 1e-14

/* Solves the normal equations, whose matrix has moment[i + j] in place (i, j). The solution
 * replaces `right`. The matrix is positive definite, so it needs no pivoting. */
static void solve_normal(const double *moment, int terms, double right[][DW_CURVES]) {
    double matrix[DW_FIT_TERMS][DW_FIT_TERMS];
    for (int i = 0; i < terms; i++)
        for (int j = 0; j < terms; j++)
            matrix[i][j] = moment[i + j] * (i == j ? 1 + RIDGE : 1);
    for (int k = 0; k < terms; k++)
        for (int i = 0; i < terms; i++) {
            if (i == k)
                continue;
            const double factor = matrix[i][k] / matrix[k][k];
            for (int j = k; j < terms; j++)
                matrix[i][j] -= factor * matrix[k][j];
            for (int curve = 0; curve < DW_CURVES; curve++)
                right[i][curve] -= factor * right[k][curve];
        }
    for (int i = 0; i < terms; i++)
        for (int curve = 0; curve < DW_CURVES; curve++)
            right[i][curve] /= matrix[i][i];
}

dw_local_fit dw_fit_locally(const dw_rows *rows, double centre, double width, int terms) {
    const dw_smoothing_row *first = &rows->row[dw_row_at(rows, centre - WINDOW * width)];
    const dw_smoothing_row *last = &rows->row[dw_row_at(rows, centre + WINDOW * width)];

    /* The fit is made to what is left of a straight line, so a power law stays exact. */
    double value[DW_CURVES], slope[DW_CURVES];
    for (int curve = 0; curve < DW_CURVES; curve++) {
        slope[curve] = (last->y[curve] - first->y[curve]) / (last->x - first->x) * width;
        value[curve] = first->y[curve] + slope[curve] * (centre - first->x) / width;
    }

    dw_local_fit fit = {.centre = centre, .width = width};
    double moment[2 * DW_FIT_TERMS] = {0};
    for (const dw_smoothing_row *row = first; row <= last; row++) {
        const double t = (row->x - centre) * (1 / width);
        double term[DW_FIT_TERMS] = {row->weight * exp(-t * t / 2)}, highest = t;
        for (int k = 1; k < DW_FIT_TERMS; k++) {
            term[k] = term[k - 1] * t;
            highest *= t;
        }
        for (int k = 0; k < DW_FIT_TERMS; k++) {
            moment[k] += term[k];
            moment[DW_FIT_TERMS + k] += term[k] * highest;
            for (int curve = 0; curve < DW_CURVES; curve++)
                fit.power[k][curve] += term[k] * (row->y[curve] - value[curve] - slope[curve] * t);
        }
    }
    solve_normal(moment, terms, fit.power);
    for (int curve = 0; curve < DW_CURVES; curve++) {
        fit.power[0][curve] += value[curve];
        fit.power[1][curve] += slope[curve];
        for (int k = terms; k < DW_FIT_TERMS; k++)
            fit.power[k][curve] = 0;
    }
    return fit;
}

double dw_change_on_widening(const dw_rows *rows, const dw_local_fit *fit, double height) {
    const dw_local_fit wider =
        dw_fit_locally(rows, fit->centre, DW_WIDTH_RATIO * fit->width, DW_FIT_TERMS);
    /* The corotation torque follows the third derivative, through the gradient of the vorticity. */
    static const double sensitivity[] = {0, 1, 2, 12};
    double change = 0, narrow = 1 / fit->width, wide = 1 / wider.width;
    for (int k = 1; k <= 3; k++) {
        for (int curve = 0; curve < DW_CURVES; curve++)
            change +=
                sensitivity[k] * fabs(fit->power[k][curve] * narrow - wider.power[k][curve] * wide);
        narrow *= height / fit->width;
        wide *= height / wider.width;
    }
    return change;
}
