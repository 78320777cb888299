/* Requests to stop early: signals, and the time limit. */
#ifndef DW_SURVEY_STOP_H
#define DW_SURVEY_STOP_H

typedef enum {
    DW_GO_ON,
    DW_STOP_FOR_TIME,
    DW_STOP_FOR_USR1,
    DW_STOP_FOR_INT,
    DW_STOP_FOR_TERM,
    DW_STOP_FOR_ERROR
} dw_stop;

/* From now on USR1, INT and TERM ask for a stop, and so does the approach of `time_limit` seconds,
 * which may be infinite. */
void dw_stop_install(double time_limit);

dw_stop dw_stop_wanted(void);

/* Such as "signal TERM". */
const char *dw_stop_cause(dw_stop stop);

/* How many seconds a rank that has to stop waits for the others: $DISKWAKE_STOP_SECONDS, or 60. */
double dw_stop_timeout(void);

#endif
