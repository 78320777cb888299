/* A span is a run of consecutive modes. The torque is an analytic function of m, so a long span is
 * "sampled": it is summed by Gauss quadrature for sums, whose nodes lie between the whole modes. */
#ifndef DW_SUM_SPAN_H
#define DW_SUM_SPAN_H

#include <diskwake/diskwake.h>

#include <stdbool.h>

enum {
    DW_SPAN_NODES = 8,
    DW_SHORTEST_SAMPLED = 16, /* shorter spans are solved in full */
    DW_FIRST_SAMPLED = 16     /* lower modes differ too much from one another to be interpolated */
};

/* The torques that are summed. */
typedef enum { DW_NET, DW_LINDBLAD, DW_INSIDE, DW_PARTS } dw_part;

typedef struct {
    int first, last;
    bool sampled;
    bool dropped;                  /* it lies past m_max, and only measures what the sum lacks */
    bool fitted;                   /* the members below are set */
    double node[DW_SPAN_NODES];    /* the m at which a sampled span is solved */
    dw_mode sample[DW_SPAN_NODES]; /* the torques there */
    double newton[DW_PARTS][DW_SPAN_NODES]; /* divided differences */
    double sum[DW_PARTS];
    double sum_error[DW_PARTS];     /* of the interpolation */
    double partial_error[DW_PARTS]; /* the same for a sum that stops inside the span */
    double largest[DW_PARTS];       /* bounds the size of any one mode's torque */
    double mode_error;              /* the sum of the modes' own errors */
} dw_span;

/* The Gauss-Legendre rule, which that of a long span tends to. */
typedef struct {
    double node[DW_SPAN_NODES], weight[DW_SPAN_NODES];
} dw_span_rule;

double dw_part_of(const dw_mode *mode, dw_part part);

/* A span that is sampled if that is allowed and it is long enough. */
dw_span dw_span_of(const dw_span_rule *rule, int first, int last, bool may_sample, bool dropped);

/* How many modes must be solved, and the ith of them. */
int dw_span_size(const dw_span *span);
double dw_span_mode(const dw_span *span, int i);

/* Sums the span from those modes, in order. `smooth` says that the torque is analytic in m. */
void dw_span_fit(dw_span *span, const dw_span_rule *rule, const dw_mode *modes, bool smooth);

/* The interpolated torque of mode m in a sampled span. */
double dw_span_value(const dw_span *span, dw_part part, int m);

#endif
