/* Rank 0 hands out tasks on demand, and the other ranks do them. Results never pass between ranks.
 *
 * The master sends a worker a task followed by its blocks, and the worker
 * answers with a dw_task_report. In the end, or at any time for an early stop, each worker gets one
 * message without a task, and answers that with its last report. */
#ifndef DW_SURVEY_DISPATCH_H
#define DW_SURVEY_DISPATCH_H

#include "survey/progress.h"
#include "survey/worker.h"

/* On rank 0. With few ranks it does tasks too. Returns DW_GO_ON if all were done. */
dw_stop dw_dispatch_master(dw_worker *worker, int ranks, dw_schedule *schedule,
                           dw_progress *progress);

/* On every other rank. */
void dw_dispatch_worker(dw_worker *worker);

#endif
