/* The backbone: every site on some self-avoiding path from a seed site to a target. */
#ifndef HP_BACKBONE_H
#define HP_BACKBONE_H

#include "grow/whole.h"

/* A cluster whose first `seeds` sites are its seed sites. Bonds to sites past the last are
 * ignored, so fewer sites give the cluster as it was at an earlier shell. */
typedef struct {
    uint32_t sites, seeds, bonds;
    const hp_bond *bond;
} hp_graph;

/* A flag for each site, which lives in `scratch` until its next use; NULL on failure. */
const bool *hp_backbone(const hp_graph *graph, uint32_t target, hp_buffer *scratch,
                        hp_budget *budget, hp_error *error);

#endif
