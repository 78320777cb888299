#include "solver/source/angle_rule.h"

#include "solver/error_estimate.h"

#include <math.h>

/* If the field's other singularities still add to a mode, its window must cover the whole circle.
 */
double dw_window_middle(const dw_angle_rule *rule, double m) {
    return m * rule->strip < rule->e_folds ? M_PI : fmin(M_PI, 2 * rule->e_folds / m);
}

/* The spacing that resolves the modes up to `last` under the first mode's window. */
static double spacing_for(const dw_angle_rule *rule, double last) {
    const double E = rule->e_folds;
    return 2 * M_PI / (last + fmax(2 * E / rule->middle + 0.5 * E, E / rule->strip));
}

static void count_angles(dw_angle_rule *rule, double first_spacing) {
    rule->start = fmin(first_spacing / rule->spacing, 1);
    rule->count = 1 + (int)(2 * rule->middle / rule->spacing - log(rule->start) / rule->grading);
}

dw_angle_rule dw_angle_rule_for(double decay, double strip, int first, int last, double e_folds) {
    dw_angle_rule shared = {.e_folds = e_folds, .strip = strip, .sharpness = sqrt(e_folds)};
    shared.middle = dw_window_middle(&shared, first);
    dw_angle_rule own = shared;

    shared.shared_window = true;
    shared.spacing = spacing_for(&shared, last);
    shared.grading = M_PI_2 * (2 * M_PI - last * shared.spacing) / e_folds;
    count_angles(&shared, decay * shared.grading);

    /* A mode's own window closes at an angle that goes as 1 / m. So the spacing may grow in
     * proportion to the angle, until it is that of the modes that need the whole circle. That saves
     * 10 to 30% of the time. */
    own.spacing = spacing_for(&own, fmax(first, e_folds * fmax(M_2_PI, 1 / strip)));
    own.grading = DW_ANGLE_GRADING / e_folds;
    /* The last mode's window spreads it over as many harmonics again, which must not alias. */
    count_angles(&own, 2 * M_PI / (last + fmax(last, e_folds / decay)));
    return first < last && own.count < shared.count ? own : shared;
}
