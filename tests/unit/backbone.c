/* Clusters with all their bonds, and backbones against every self-avoiding path. */
#include "grow/backbone.h"
#include "unit.h"

enum { MOST_SITES = 20 };

static hp_model model;
static hp_whole whole;
static hp_field field;
static hp_tally tally;

static hp_watch start(int variant, double p, uint64_t l_max) {
    hp_watch watch = {.tally = &tally};
    MUST(hp_model_init(&model, 2, HP_BOND, variant % 2 ? "triangular" : "hypercubic",
                       variant / 2 ? "0,0;1,0;2,2" : NULL, &error));
    hp_marks_init(&watch.marks, 0, l_max, 1);
    hp_field_init(&field, &model, 1, p);
    MUST(hp_whole_init(&whole, &field, NULL, true, NULL, &error));
    return watch;
}

/* The sites of all paths that extend `path` from `at` to a seed site. */
static uint32_t on_paths(const hp_graph *graph, uint32_t at, uint32_t path) {
    path |= 1U << at;
    uint32_t found = at < graph->seeds ? path : 0;
    for (uint32_t b = 0; b < graph->bonds; b++)
        for (uint32_t end = 0; end < 2; end++) {
            const uint32_t to = graph->bond[b].end[!end];
            if (graph->bond[b].end[end] == at && !(path >> to & 1))
                found |= on_paths(graph, to, path);
        }
    return found;
}

START_TEST(the_backbone_is_every_self_avoiding_path) {
    const hp_watch watch = start(_i, _i % 2 ? 0.3 : 0.45, 1000);
    hp_buffer scratch = {0};
    uint32_t with_loops = 0;
    for (uint64_t m = 0; m < 3000; m++) {
        MUST(hp_whole_grow(&whole, m, &watch, &(hp_cluster){0}, &error));
        const hp_graph graph = {whole.site_count, model.seed_count, whole.bond_count,
                                whole.bonds.data};
        if (graph.sites > MOST_SITES) continue;
        with_loops += graph.bonds >= graph.sites;
        for (uint32_t target = 0; target < graph.sites; target++) {
            const bool *inside = hp_backbone(&graph, target, &scratch, NULL, &error);
            uint32_t sites = 0;
            for (uint32_t i = 0; i < graph.sites; i++) sites |= (uint32_t)inside[i] << i;
            if (sites != on_paths(&graph, target, 0))
                ck_abort_msg("cluster %d, target %u", (int)m, target);
        }
    }
    ck_assert_uint_gt(with_loops, 20);
    hp_buffer_free(&scratch, NULL);
    hp_whole_free(&whole);
}
END_TEST

/* Twice the lattice bonds with both ends in the cluster, and once those with one. */
static void count_bonds(uint64_t *inner, uint64_t *outer) {
    *inner = *outer = 0;
    for (uint32_t i = 0; i < whole.site_count; i++)
        for (uint32_t k = 0; k < model.lattice.directions; k++) {
            const hp_u128 next = ((hp_u128 *)whole.sites.data)[i] + whole.numbering.step[k];
            ++*(hp_siteset_find(&whole.visited, next) == HP_ABSENT ? outer : inner);
        }
}

START_TEST(every_bond_is_decided_exactly_once) {
    hp_watch watch = start(_i, _i % 2 ? 0.3 : 0.45, 100000);
    uint64_t inner, outer;
    for (uint64_t m = 0; m < 300; m++) {
        MUST(hp_whole_grow(&whole, m, &watch, &(hp_cluster){0}, &error));
        count_bonds(&inner, &outer);
        ck_assert_uint_eq(whole.decisions, inner / 2 + outer);
    }
    hp_whole_free(&whole);
    watch = start(_i, 1, 6);
    MUST(hp_whole_grow(&whole, 0, &watch, &(hp_cluster){0}, &error));
    count_bonds(&inner, &outer);
    ck_assert_uint_eq(whole.bond_count, inner / 2);
    hp_whole_free(&whole);
}
END_TEST

void add_backbone_tests(TCase *tests) {
    tcase_add_loop_test(tests, the_backbone_is_every_self_avoiding_path, 0, 4);
    tcase_add_loop_test(tests, every_bond_is_decided_exactly_once, 0, 4);
}
