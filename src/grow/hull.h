/* Hull walks at p = 1/2, after Ziff (1998, arXiv:cond-mat/9710104). A walk starts at a corner of
 * a self-dual square and follows a cluster's edge until it leaves by one of two far sides. Each
 * has a chance of exactly 1/2, unless the random numbers are correlated. */
#ifndef HP_HULL_H
#define HP_HULL_H

#include "rng/sequential.h"

typedef struct {
    const hp_field *field;
    uint32_t axis[2]; /* the plane of the hypercubic lattice in which it walks */
    int32_t side;
    uint64_t walk;
    /* A sequential generator, or NULL for the kernels' own map from position to occupancy. It
     * needs a zeroed memory of hp_hull_memory(side) bytes, which each walk dirties. */
    hp_sequence *sequence;
    uint8_t *memory;
} hp_hull;

static inline size_t hp_hull_memory(uint64_t side) { return 2 * (side + 1) * (side + 1); }

/* Whether occupied elements cross the square. Bonds form a square lattice; sites are joined as
 * on a triangular one, whose threshold is 1/2 too. */
bool hp_hull_crosses(const hp_hull *hull);

#endif
