/* Progress on standard error: a bar on a terminal, and in a log lines at growing intervals. */
#include "io/clock.h"
#include "survey/steps.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { BAR_WIDTH = 24 };

/* mpirun relays our standard error through a pipe, so we look at mpirun's standard error.
 * Without /proc, as on macOS, the answer is no, and progress is printed as lines. */
static bool shows_on_terminal(void) {
    if (isatty(STDERR_FILENO))
        return true;
    if (!getenv("OMPI_COMM_WORLD_RANK"))
        return false;

    char target[16] = "";
    const dw_message link = dw_format("/proc/%ld/fd/2", (long)getppid());
    return readlink(link.text, target, sizeof target - 1) > 0 &&
           (strncmp(target, "/dev/pts/", 9) == 0 || strncmp(target, "/dev/tty", 8) == 0);
}

dw_progress dw_progress_start(uint64_t points, uint64_t points_done, double cost) {
    const bool terminal = shows_on_terminal();
    const double now = dw_clock_now();
    return (dw_progress){.points = points,
                         .points_done = points_done,
                         .cost = cost,
                         .started_at = now,
                         .due_at = now + (terminal ? 0.2 : 10),
                         .terminal = terminal};
}

void dw_progress_show(dw_progress *progress) {
    const double now = dw_clock_now();
    if (now < progress->due_at)
        return;
    const double elapsed = now - progress->started_at;
    progress->due_at = now + (progress->terminal ? 0.2 : fmin(elapsed, 600));

    const double gained = progress->cost_done;
    const double part = fmin((progress->cost_resumed + gained) / progress->cost, 1);
    dw_message left = {""};
    /* The final sum of a shared point has no estimate, so only rounding errors are left then. */
    if (gained > 0 && part < 1 - 1e-9)
        left = dw_format(", about %s left",
                         dw_clock_duration(elapsed * (1 - part) * progress->cost / gained).text);
    char bar[BAR_WIDTH + 1] = "";
    for (int i = 0; i < BAR_WIDTH; i++)
        bar[i] = i + 1 <= part * BAR_WIDTH ? '#' : '.';
    const dw_message state =
        dw_format("%.0f%%, %" PRIu64 " of %" PRIu64 " points%s", floor(100 * part),
                  progress->points_done, progress->points, left.text);
    if (progress->terminal)
        (void)fprintf(stderr, "\r[%s] %s\033[K", bar, state.text);
    else
        (void)fprintf(stderr, "After %s: %s\n", dw_clock_duration(elapsed).text, state.text);
    progress->drawn = progress->terminal;
}

void dw_progress_end(dw_progress *progress) {
    if (progress->drawn)
        (void)fputs("\r\033[K", stderr);
    progress->drawn = false;
}
