/* Real functions on a Chebyshev panel. Several lie side by side: function i has the value
 * value[j * stride + i] at node j. */
#ifndef DW_ODE_KERNEL_PANEL_H
#define DW_ODE_KERNEL_PANEL_H

#include "solver/error_estimate.h"
#include "solver/ode/rules.h"
#include "solver/simd/lanes.h"

#include <stddef.h>

/* The matrix of derivatives changes sign under reflection, so the even and the odd part of a
 * function need half of it each. */
INLINE void differentiate_at(const dw_panel *panel, ptrdiff_t nodes, ptrdiff_t stride,
                             const vr *value, vr *slope) {
    const ptrdiff_t half = nodes / 2, last = nodes - 1;
    vr even[DW_PANEL_NODES / 2 + 1], odd[DW_PANEL_NODES / 2];
    UNROLLED for (int j = 0; j < half; j++) {
        even[j] = value[j * stride] + value[(last - j) * stride];
        odd[j] = value[j * stride] - value[(last - j) * stride];
    }
    even[half] = value[half * stride];
    UNROLLED for (int i = 0; i <= half; i++) {
        vr of_even = panel->of_even[i][half] * even[half], of_odd = splat(0);
        UNROLLED for (int j = 0; j < half; j++) {
            of_even += panel->of_even[i][j] * even[j];
            of_odd += panel->of_odd[i][j] * odd[j];
        }
        slope[(last - i) * stride] = of_odd - of_even;
        slope[i * stride] = of_odd + of_even;
    }
}

/* The derivatives of `count` functions with respect to the panel's variable; `count` is also the
 * stride. The loops are unrolled for each size of panel. */
static FLATTENED void differentiate(const dw_panel *panel, int count, const vr *value, vr *slope) {
    for (int i = 0; i < count; i++)
        if (panel->nodes == DW_PANEL_NODES)
            differentiate_at(panel, DW_PANEL_NODES, count, value + i, slope + i);
        else
            differentiate_at(panel, DW_SMALL_PANEL_NODES, count, value + i, slope + i);
}

/* What the panel fails to resolve of `count` functions, from their two highest Chebyshev
 * coefficients. */
INLINE vr unresolved(const dw_panel *panel, int count, ptrdiff_t stride, const vr *value) {
    const int end = panel->nodes - 1;
    vr sum = splat(0);
    for (int i = 0; i < count; i++) {
        vr last = splat(0), before = splat(0);
        for (int j = 0; j <= end; j++) {
            const vr term =
                (j % 2 ? -1 : 1) * (j == 0 || j == end ? 0.5 : 1) * value[j * stride + i];
            last += term;
            before += (1 - 2 * panel->node[j]) * term;
        }
        const vr coefficient =
            (vabs(last) + 2 * DW_PANEL_NEIGHBOUR_WEIGHT * vabs(before)) * (1. / end);
        sum += vmax(coefficient - DW_PANEL_ROUNDING * vabs(value[i]), splat(0));
    }
    return DW_PANEL_ERROR * sum;
}

#endif
