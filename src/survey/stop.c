#include "survey/stop.h"

#include "io/clock.h"

#include <math.h>
#include <signal.h>
#include <stddef.h>
#include <stdlib.h>

static volatile sig_atomic_t caught;
static double deadline = INFINITY;

static void catch_signal(int number) {
    caught = number;
}

void dw_stop_install(double time_limit) {
    struct sigaction action = {.sa_handler = catch_signal, .sa_flags = SA_RESTART};
    (void)sigemptyset(&action.sa_mask);
    (void)sigaction(SIGUSR1, &action, NULL);
    (void)sigaction(SIGINT, &action, NULL);
    (void)sigaction(SIGTERM, &action, NULL);
    (void)signal(SIGXFSZ, SIG_IGN); /* a limit on file size then gives an error message */

    /* Starting and ending the processes takes time too. */
    const double margin = fmin(fmin(fmax(0.1 * time_limit, 0.5), 30), time_limit / 2);
    deadline = dw_clock_now() + time_limit - margin;
}

dw_stop dw_stop_wanted(void) {
    switch (caught) {
    case SIGUSR1:
        return DW_STOP_FOR_USR1;
    case SIGINT:
        return DW_STOP_FOR_INT;
    case SIGTERM:
        return DW_STOP_FOR_TERM;
    default:
        return dw_clock_now() < deadline ? DW_GO_ON : DW_STOP_FOR_TIME;
    }
}

const char *dw_stop_cause(dw_stop stop) {
    static const char *const causes[] = {
        [DW_GO_ON] = "nothing",
        [DW_STOP_FOR_TIME] = "the time limit",
        [DW_STOP_FOR_USR1] = "signal USR1",
        [DW_STOP_FOR_INT] = "signal INT",
        [DW_STOP_FOR_TERM] = "signal TERM",
        [DW_STOP_FOR_ERROR] = "an error",
    };
    return causes[stop];
}

double dw_stop_timeout(void) {
    const char *text = getenv("DISKWAKE_STOP_SECONDS");
    const double seconds = text ? strtod(text, NULL) : 0;
    return seconds > 0 ? seconds : 60;
}
