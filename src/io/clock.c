#include "io/clock.h"

#include <math.h>
#include <time.h>

static double read_clock(clockid_t clock) {
    struct timespec now;
    (void)clock_gettime(clock, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

double dw_clock_now(void) {
    return read_clock(CLOCK_MONOTONIC);
}

double dw_clock_core_seconds(void) {
    return read_clock(CLOCK_THREAD_CPUTIME_ID);
}

void dw_clock_sleep(double since, double longest) {
    const double seconds = fmin(fmax((dw_clock_now() - since) / 16, 2e-5), longest);
    (void)nanosleep(&(struct timespec){.tv_nsec = (long)(1e9 * seconds)}, NULL);
}

dw_message dw_clock_duration(double seconds) {
    const char *unit = "s";
    double value = seconds;
    if (seconds >= 100 * 60) {
        unit = "h";
        value /= 3600;
    } else if (seconds >= 100) {
        unit = "min";
        value /= 60;
    }
    return dw_format(value < 99 ? "%.2g %s" : "%.0f %s", value, unit);
}
