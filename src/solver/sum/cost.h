/* What the kinds share in their guess of a call's cost. The guess serves to share out work, and to
 * refuse work that is too large. It decides where a survey's shards are cut, so it must not depend
 * on the machine. Its constants are fitted to times on the older machine of docs/performance.md,
 * within a factor of two.
 *
 * Work that adds to the result is never refused for its time alone. But a mistyped m or m_max can
 * ask for days of work on modes whose torque is negligible, and that is refused. */
#ifndef DW_SUM_COST_H
#define DW_SUM_COST_H

#include <diskwake/diskwake.h>

#include <stdbool.h>

/* The seconds that any disk takes before its modes. */
#define DW_SETUP_SECONDS 5e-5

/* The factor for a table, on a circular orbit. A smooth table costs less than that, and a very
 * rough one more. */
#define DW_TABLE_COST 2.5

/* The cost of single modes of one disk. */
typedef struct {
    const void *disk; /* the first argument of both functions */
    double (*seconds)(const void *disk, double m);
    int (*next)(const void *disk, int m); /* the m that a sum solves after m; NULL for m + 1 */
    double last_useful;                   /* higher modes are negligible */
} dw_mode_cost;

static inline bool dw_limits_modes(const dw_settings *settings) {
    return settings->m_min > 1 || settings->m_max;
}

/* Refuses a sum up to m = last if it wastes too much. Modes past last_solved cost nothing. A sum
 * that chooses its own modes is never refused. */
dw_code dw_check_waste_of_sum(const dw_mode_cost *cost, const dw_settings *settings, double last,
                              double last_solved, dw_message *why);

/* The same for the modes m[0..count). *seconds receives their cost. */
dw_code dw_check_waste_of_modes(const dw_mode_cost *cost, const int *m, size_t count,
                                double *seconds, dw_message *why);

/* The last_useful of modes whose source falls as exp(-decay m). */
double dw_last_useful_mode(double decay);

/* The factor on the time of such a mode. Past that last one, it was measured to grow about as the
 * root of m. */
double dw_slowdown_of_mode(double decay, double m);

/* The highest of m[0..count), and at least 1. */
double dw_highest_mode(const int *m, size_t count);

#endif
