/* Shell l of every living cluster lies in one row, cluster after cluster. At p_c the survivors'
 * shells grow about as fast as the others die, so the row keeps its length. */
#include "grow/cohort.h"

#include <stdlib.h>
#include <string.h>

enum {
    IDEAL_ROW = 3000,   /* long enough to hide each shell's overhead, short enough for the cache */
    LONGEST_ROW = 1 << 17, /* past this, half of the clusters wait for a later turn */
    MAX_ENTRY = INT32_MAX,
};

typedef enum { WAITING, GROWING, TOO_WIDE } cluster_status;

typedef struct {
    hp_buffer key, came_from;
} row_store;

struct hp_cohort {
    const hp_draws *draws;
    hp_budget *budget;
    hp_buffer fans;
    uint32_t width; /* clusters started together; it affects speed alone */
    row_store store[2];
    hp_buffer head, next, suspect, repeated;
    uint32_t next_entry;

    /* The row is [0, count). A model that is not simple keeps the previous shell before `start`. */
    uint32_t side, start, count;
    uint32_t runs, last[HP_MAX_COHORT + HP_PAD];

    uint64_t first;
    const hp_watch *watch;
    hp_cluster *state;
    uint8_t status[HP_MAX_COHORT];
};

static void fill_fans(hp_fan *fans, const hp_draws *draws) {
    for (uint32_t ways = 0; ways < 1U << draws->band[0].directions; ways++) {
        fans[ways].count = (uint64_t)__builtin_popcount(ways);
        for (uint32_t rest = ways, k = 0; rest && k < HP_FAN; rest &= rest - 1, k++) {
            const uint32_t direction = (uint32_t)__builtin_ctz(rest);
            fans[ways].step[k] = draws->step[direction];
            fans[ways].back[k] = (uint16_t)(1U << (direction ^ 1));
        }
    }
}

hp_cohort *hp_cohort_new(const hp_draws *draws, hp_budget *budget, hp_error *error) {
    hp_cohort *cohort = hp_alloc(1, sizeof *cohort, error);
    if (!cohort) return NULL;
    *cohort = (hp_cohort){.draws = draws, .budget = budget, .width = 256, .next_entry = 1};
    const uint32_t directions = draws->field->model->lattice.directions;
    if (directions > HP_FAN_DIRECTIONS) return cohort;
    if (hp_reserve(&cohort->fans, sizeof(hp_fan) << directions, budget, error)) {
        fill_fans(cohort->fans.data, draws);
        return cohort;
    }
    free(cohort);
    return NULL;
}

void hp_cohort_free(hp_cohort *cohort) {
    if (!cohort) return;
    hp_buffer *buffers[] = {&cohort->store[0].key, &cohort->store[0].came_from,
                            &cohort->store[1].key, &cohort->store[1].came_from,
                            &cohort->head,         &cohort->next,
                            &cohort->suspect,      &cohort->repeated, &cohort->fans};
    for (size_t i = 0; i < HP_COUNT(buffers); i++) hp_buffer_free(buffers[i], cohort->budget);
    free(cohort);
}

static hp_row row_at(const hp_cohort *cohort, uint32_t side, uint32_t index) {
    const row_store *store = &cohort->store[side];
    return (hp_row){(uint64_t *)store->key.data + index, (uint16_t *)store->came_from.data + index};
}

static bool reserve_row(hp_cohort *cohort, uint32_t side, size_t sites, hp_error *error) {
    if (sites > MAX_ENTRY / 2) return HP_FAIL(error, "more than 2^30 sites in one shell");
    sites += 2 * (size_t)HP_PAD;
    return hp_reserve(&cohort->store[side].key, sites * sizeof(uint64_t), cohort->budget, error) &&
           hp_reserve(&cohort->store[side].came_from, sites * sizeof(uint16_t), cohort->budget,
                      error);
}

static bool merge_row(hp_cohort *cohort, hp_error *error) {
    const size_t room = cohort->count + 2 * (size_t)HP_PAD;
    /* Sparse while it fits the cache, since every collision costs a comparison. */
    const uint32_t length = 32 - (uint32_t)__builtin_clz(cohort->count | 1);
    const uint32_t bits = HP_MAX(HP_MIN(length + 4, 16), length + 1);
    if (!hp_reserve(&cohort->head, sizeof(uint32_t) << bits, cohort->budget, error) ||
        !hp_reserve(&cohort->next, room * sizeof(uint32_t), cohort->budget, error) ||
        !hp_reserve(&cohort->suspect, room * sizeof(uint32_t), cohort->budget, error) ||
        !hp_reserve(&cohort->repeated, room / 8, cohort->budget, error))
        return false;
    if (cohort->next_entry > MAX_ENTRY - cohort->count) {
        memset(cohort->head.data, 0, cohort->head.bytes);
        cohort->next_entry = 1;
    }
    const hp_chains chains = {cohort->head.data,     cohort->next.data, cohort->suspect.data,
                              cohort->repeated.data, bits,              cohort->next_entry};
    cohort->next_entry += cohort->count;
    cohort->count = cohort->draws->lanes->merge(&chains, row_at(cohort, cohort->side, 0),
                                                cohort->start, cohort->count);
    return true;
}

/* Replaces shell l by shell l + 1. */
static bool advance(hp_cohort *cohort, hp_error *error) {
    static const uint16_t nowhere[HP_CHUNK + HP_PAD];
    const hp_draws *draws = cohort->draws;
    const hp_model *model = draws->field->model;
    const bool simple = hp_model_is_simple(model);
    const uint32_t other = cohort->side ^ 1, known = simple ? 0 : cohort->count;
    const uint64_t tile = cohort->first >> draws->field->tag_bits;
    uint32_t count = known;
    for (uint32_t first = cohort->start; first < cohort->count; first += HP_CHUNK) {
        const uint32_t chunk = HP_MIN(HP_CHUNK, cohort->count - first);
        const hp_row in = row_at(cohort, cohort->side, first);
        uint16_t open[HP_MAX_BANDS * HP_CHUNK];
        if (!reserve_row(cohort, other, count + (size_t)chunk * model->lattice.directions, error))
            return false;
        for (uint32_t band = 0; band < draws->bands; band++)
            hp_draws_open(draws, band, tile, in.key, simple ? in.came_from : nowhere, chunk,
                               open + (size_t)band * HP_CHUNK);
        count += draws->lanes->expand(draws, cohort->fans.data, in.key, open, chunk,
                                      row_at(cohort, other, count));
    }
    memcpy(row_at(cohort, other, 0).key, row_at(cohort, cohort->side, 0).key,
           known * sizeof(uint64_t));
    const uint32_t oldest = cohort->start;
    cohort->side = other;
    cohort->start = known;
    cohort->count = count;
    if (!merge_row(cohort, error)) return false;
    if (oldest) {
        uint64_t *key = row_at(cohort, other, 0).key;
        cohort->start -= oldest;
        cohort->count -= oldest;
        memmove(key, key + oldest, cohort->count * sizeof *key);
    }
    return true;
}

static hp_radii radii_of(const hp_cohort *cohort, const uint64_t *key, uint32_t count) {
    const hp_field *field = cohort->draws->field;
    hp_radii radii = {0};
    if (!hp_model_is_simple(field->model) || hp_reach(&field->model->seed_site[0])) {
        for (uint32_t i = 0; i < count; i++) {
            hp_point site = hp_key_point(field, key[i]);
            hp_radii_add(&radii, field->model, &site);
        }
        return radii;
    }
    for (uint32_t first = 0; first < count; first += HP_CHUNK) {
        const uint32_t chunk = HP_MIN(HP_CHUNK, count - first);
        uint64_t r2[HP_CHUNK], r[HP_CHUNK], sum_r2 = 0, sum_r = 0; /* r2 < 2^54 here */
        cohort->draws->lanes->measure(field, key + first, chunk, r2, r);
        for (uint32_t i = 0; i < chunk; i++) {
            sum_r2 += r2[i];
            sum_r += r[i];
        }
        radii.r2 += sum_r2;
        radii.r += sum_r;
    }
    return radii;
}

/* Reports shell l of each cluster, and drops from the row those that go no further here. */
static void report(hp_cohort *cohort, uint64_t l, bool near_edge) {
    const hp_field *field = cohort->draws->field;
    const hp_lanes *lanes = cohort->draws->lanes;
    const hp_row row = row_at(cohort, cohort->side, cohort->start);
    const uint32_t shift = 64 - field->tag_bits, count = cohort->count - cohort->start;
    const uint64_t first_tag = cohort->first << shift >> shift;
    const uint32_t runs = lanes->split(row.key, count, shift, cohort->last);
    const uint32_t staying = count > LONGEST_ROW ? (runs + 1) / 2 : runs;
    uint32_t kept = 0;
    for (uint32_t run = 0, begin = 0; run < runs; begin = cohort->last[run++] + 1) {
        const uint32_t sites = cohort->last[run] + 1 - begin;
        const size_t member = (row.key[begin] >> shift) - first_tag;
        hp_cluster *state = &cohort->state[member];
        if (l == state->shells) { /* on a second turn, the early shells are already counted */
            hp_radii radii;
            if (hp_watch_wants_radii(cohort->watch, state))
                radii = radii_of(cohort, row.key + begin, sites);
            if (!hp_watch_shell(cohort->watch, state, sites, &radii)) continue;
        }
        if (near_edge && lanes->reach(field, row.key + begin, sites) > hp_field_limit(field, true)) {
            cohort->status[member] = TOO_WIDE;
        } else if (run >= staying) {
            cohort->status[member] = WAITING;
        } else {
            if (kept != begin) {
                memmove(row.key + kept, row.key + begin, sites * sizeof *row.key);
                memmove(row.came_from + kept, row.came_from + begin, sites * sizeof *row.came_from);
            }
            kept += sites;
        }
    }
    cohort->count = cohort->start + kept;
}

/* Grows the row's clusters until none is left, and adapts the width to what it saw. */
static bool grow_row(hp_cohort *cohort, uint32_t members, hp_error *error) {
    const hp_field *field = cohort->draws->field;
    const uint32_t limit = hp_field_limit(field, true), stride = field->model->lattice.stride;
    hp_tally *tally = cohort->watch->tally;
    uint64_t l = 0, next_look = 0;
    double sites = 0, squares = 0;
    for (; cohort->count > cohort->start; l++) {
        const uint32_t count = cohort->count - cohort->start;
        uint32_t reach = 0;
        /* A coordinate moves a stride a shell, so most shells cannot set a record or leave. */
        if (l >= next_look) {
            reach = cohort->draws->lanes->reach(
                field, row_at(cohort, cohort->side, cohort->start).key, count);
            tally->reach = HP_MAX(tally->reach, reach);
            const uint32_t bound = cohort->watch->by_size ? limit : HP_MIN(limit, tally->reach);
            next_look = l + 1 + (bound - HP_MIN(reach, bound)) / stride;
        }
        sites += count;
        squares += (double)count * count;
        report(cohort, l, reach > limit);
        if (cohort->count > cohort->start && !advance(cohort, error)) return false;
    }
    if (squares > 2 * IDEAL_ROW * sites) cohort->width = HP_MAX(HP_MIN(cohort->width, members) / 2, 1);
    if (squares < IDEAL_ROW * sites / 2) cohort->width = HP_MIN(cohort->width * 2, HP_MAX_COHORT);
    return true;
}

static bool plant(hp_cohort *cohort, uint32_t member, hp_error *error) {
    const hp_field *field = cohort->draws->field;
    const hp_model *model = field->model;
    if (!reserve_row(cohort, cohort->side, cohort->count + model->seed_count, error)) return false;
    for (uint32_t k = 0; k < model->seed_count; k++) {
        const hp_row row = row_at(cohort, cohort->side, cohort->count++);
        *row.key = hp_counter(field, cohort->first + member, &model->seed_site[k], 0).word[0];
        *row.came_from = 0;
    }
    cohort->status[member] = GROWING;
    return true;
}

bool hp_cohort_grow(hp_cohort *cohort, uint64_t first, uint32_t count, const hp_watch *watch,
                    hp_cluster *state, bool *too_wide, hp_error *error) {
    const hp_field *field = cohort->draws->field;
    cohort->first = first;
    cohort->watch = watch;
    cohort->state = state;
    memset(cohort->status, WAITING, count);
    for (uint32_t k = 0; k < field->model->seed_count; k++)
        if (hp_reach(&field->model->seed_site[k]) > hp_field_limit(field, true))
            memset(cohort->status, TOO_WIDE, count);
    for (;;) {
        uint32_t members = 0;
        cohort->start = cohort->count = 0;
        for (uint32_t m = 0; m < count && members < cohort->width; m++) {
            if (cohort->status[m] != WAITING) continue;
            if (!plant(cohort, m, error)) return false;
            members++;
        }
        if (!members) break;
        if (!grow_row(cohort, members, error)) return false;
    }
    for (uint32_t m = 0; m < count; m++) too_wide[m] = cohort->status[m] == TOO_WIDE;
    return true;
}
