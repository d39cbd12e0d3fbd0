/* Join the seed sites to a source, and the source to the target. The backbone is then the
 * biconnected component of that last bond, which one depth-first search finds. */
#include "grow/backbone.h"

#include <string.h>

#define NONE UINT32_MAX

typedef struct {
    uint32_t arcs; /* the next arc to try */
    uint32_t parent;
    uint32_t order; /* of discovery, from 1 */
    uint32_t low;   /* the earliest order that its subtree has a bond to */
} vertex;

typedef struct {
    uint32_t to, next;
} arc;

static void add_arc(vertex *v, arc *arcs, uint32_t *count, uint32_t from, uint32_t to) {
    arcs[*count] = (arc){to, v[from].arcs};
    v[from].arcs = (*count)++;
}

const bool *hp_backbone(const hp_graph *graph, uint32_t target, hp_buffer *scratch,
                        hp_budget *budget, hp_error *error) {
    const size_t sites = graph->sites, most_arcs = 2 * (size_t)graph->bonds;
    if (!hp_reserve(scratch,
                    sites * (sizeof(vertex) + sizeof(uint32_t) + sizeof(bool)) +
                        most_arcs * sizeof(arc),
                    budget, error))
        return NULL;
    vertex *v = scratch->data;
    arc *arcs = (arc *)(v + sites);
    uint32_t *found = (uint32_t *)(arcs + most_arcs), count = 0;
    bool *inside = (bool *)(found + sites);
    for (size_t i = 0; i < sites; i++) v[i] = (vertex){NONE, NONE, 0, i < graph->seeds ? 0 : NONE};
    for (const hp_bond *b = graph->bond; b < graph->bond + graph->bonds; b++) {
        if (b->end[0] >= sites || b->end[1] >= sites) continue;
        add_arc(v, arcs, &count, b->end[0], b->end[1]);
        add_arc(v, arcs, &count, b->end[1], b->end[0]);
    }
    /* The source has order 0, which is why a seed site starts with that as its low. */
    found[0] = target;
    v[target].order = count = 1;
    for (uint32_t at = target; at != NONE;) {
        if (v[at].arcs == NONE) {
            const uint32_t parent = v[at].parent;
            if (parent != NONE) v[parent].low = HP_MIN(v[parent].low, v[at].low);
            at = parent;
            continue;
        }
        const uint32_t to = arcs[v[at].arcs].to;
        v[at].arcs = arcs[v[at].arcs].next;
        if (v[to].order) {
            v[at].low = HP_MIN(v[at].low, v[to].order);
        } else {
            found[count] = to;
            v[to].order = ++count;
            v[to].parent = at;
            at = to;
        }
    }
    memset(inside, 0, sites * sizeof *inside);
    inside[target] = true;
    for (uint32_t k = 1; k < count; k++) {
        const vertex *site = &v[found[k]];
        inside[found[k]] = inside[site->parent] && site->low < v[site->parent].order;
    }
    return inside;
}
