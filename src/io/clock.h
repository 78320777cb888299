/* Time, and waiting without using a core. */
#ifndef DW_IO_CLOCK_H
#define DW_IO_CLOCK_H

#include "text/message.h"

/* Seconds on a monotonic clock, which changes of the date do not affect. */
double dw_clock_now(void);

/* The seconds for which this thread has used a core. They do not grow while other programs run. */
double dw_clock_core_seconds(void);

/* Sleeps for a small part of the time waited since `since`, and for at most `longest` seconds, so
 * that short waits end promptly and long ones cost nothing. */
void dw_clock_sleep(double since, double longest);

/* Such as "0.42 s", "17 min" or "3.1 h". */
dw_message dw_clock_duration(double seconds);

#endif
