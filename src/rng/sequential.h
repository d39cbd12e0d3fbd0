/* Sequential generators from GSL, started reproducibly from a field's key. */
#ifndef HP_SEQUENTIAL_H
#define HP_SEQUENTIAL_H

#include "rng/occupancy.h"

#include <gsl/gsl_rng.h>

/* The generator starts afresh at every multiple of this many clusters, so the data do not
 * depend on batches, shards or threads. */
enum { HP_RESTART_EVERY = 256 };

typedef enum { HP_GFSR4, HP_R250 } hp_sequence_kind;

typedef struct {
    gsl_rng *rng;
    const hp_field *field; /* borrowed */
    size_t words;
    uint64_t threshold; /* 2^32 p */
} hp_sequence;

bool hp_sequence_init(hp_sequence *sequence, hp_sequence_kind kind, const hp_field *field,
                      hp_error *error);
void hp_sequence_free(hp_sequence *sequence);

/* `cluster` is a multiple of HP_RESTART_EVERY. */
void hp_sequence_restart(hp_sequence *sequence, uint64_t cluster);

static inline bool hp_sequence_is_open(hp_sequence *sequence) {
    return gsl_rng_get(sequence->rng) < sequence->threshold;
}

#endif
