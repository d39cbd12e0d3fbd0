/* Occupancy for many sites at once: Philox across the lanes, following the tables of draws.h. */
#include <Random123/philox.h>

enum { VECTORS = HP_CHUNK / LANES, GROUP = CHAINS * LANES };

typedef struct {
    vec key[HP_ROUNDS][2];
} schedule;

INLINE void schedule_init(schedule *keys, const hp_field *field) {
    for (uint32_t round = 0; round < HP_ROUNDS; round++) {
        const uint32_t shift = round + 1 < HP_ROUNDS ? 0 : 32;
        keys->key[round][0] = splat((uint64_t)(field->key[0] + round * PHILOX_W32_0) << shift);
        keys->key[round][1] = splat((uint64_t)(field->key[1] + round * PHILOX_W32_1) << shift);
    }
}

/* hp_philox on `chains` vectors of counters (a, b), in place. The chains are independent, which
 * hides the multiplier's latency. Upper halves hold rubbish until the last round. */
INLINE void philox(const schedule *keys, uint32_t chains, vec *a, vec *b) {
    const vec m0 = splat(PHILOX_M4x32_0), m1 = splat(PHILOX_M4x32_1);
    vec x0[CHAINS], x1[CHAINS], x2[CHAINS], x3[CHAINS];
    UNROLLED for (uint32_t c = 0; c < chains; c++) {
        x0[c] = a[c];
        x1[c] = b[c];
        x2[c] = upper(a[c]);
        x3[c] = upper(b[c]);
    }
    UNROLLED for (uint32_t round = 0; round < HP_ROUNDS; round++) {
        UNROLLED for (uint32_t c = 0; c < chains; c++) {
            const vec p0 = multiply(x0[c], m0), p1 = multiply(x2[c], m1);
            if (round + 1 == HP_ROUNDS) {
                a[c] = xor3(p1, x1[c] << 32, keys->key[round][0]);
                b[c] = xor3(p0, x3[c] << 32, keys->key[round][1]);
            } else {
                x0[c] = xor3(upper(p1), x1[c], keys->key[round][0]);
                x2[c] = xor3(upper(p0), x3[c], keys->key[round][1]);
                x1[c] = p1;
                x3[c] = p0;
            }
        }
    }
}

typedef struct {
    schedule keys;
    vec control[2][VECTORS], lead[2][VECTORS], cell[VECTORS];
    uint8_t below[2][HP_CHUNK], equal[2][HP_CHUNK];
    uint16_t ties[HP_CHUNK];
    uint32_t tied[HP_CHUNK + HP_PAD], tied_count;
} scratch;

/* A byte shuffle addresses 16 bytes, so odd lanes count from 8. */
INLINE vec lane_offsets(void) {
    vec offsets = {0};
    for (uint32_t lane = 1; lane < LANES; lane += 2) offsets[lane] = 8 * EACH_BYTE;
    return offsets;
}

INLINE void set_controls(scratch *s, const hp_draws *draws, const hp_band *band,
                         const uint64_t *key, size_t vectors, uint32_t words, bool cells) {
    for (size_t v = 0; v < vectors; v += CHAINS) {
        vec control[2][CHAINS];
        UNROLLED for (uint32_t c = 0; c < CHAINS; c++) {
            for (uint32_t w = 0; w < words; w++) control[w][c] = band->control[w] | lane_offsets();
        }
        for (size_t axis = 0; axis < draws->flip_axes; axis++) {
            UNROLLED for (uint32_t c = 0; c < CHAINS; c++) {
                for (uint32_t w = 0; w < words; w++)
                    control[w][c] =
                        toggle_if(control[w][c], load(key + (v + c) * LANES),
                                  splat(draws->step[2 * axis]), splat(band->flip[axis][w]));
            }
        }
        UNROLLED for (uint32_t c = 0; c < CHAINS; c++) {
            for (uint32_t w = 0; w < words; w++) {
                s->control[w][v + c] = control[w][c];
                s->lead[w][v + c] = splat(0);
            }
            if (cells)
                s->cell[v + c] = (load(key + (v + c) * LANES) & draws->cell_keep) |
                                 (control[0][c] / HP_CONTROL_PARITY & 1);
        }
    }
}

/* Computes one block for every site, and files the leading bytes that it holds. */
INLINE void look_up(scratch *s, hp_lookup lookup, uint64_t tile, const uint64_t *key,
                    size_t vectors, uint32_t words, bool cells) {
    const vec second = splat(tile | lookup.kind << HP_KIND_SHIFT);
    for (size_t v = 0; v < vectors; v += CHAINS) {
        vec a[CHAINS], b[CHAINS];
        UNROLLED for (uint32_t c = 0; c < CHAINS; c++) {
            const vec site = load(key + (v + c) * LANES);
            a[c] = cells ? s->cell[v + c] + lookup.add + ((site & lookup.pick) << 2)
                         : (site + lookup.add) & lookup.keep;
            b[c] = second;
        }
        philox(&s->keys, CHAINS, a, b);
        UNROLLED for (uint32_t w = 0; w < words; w++) {
            if (words > 1 && !lookup.serves[w]) continue;
            UNROLLED for (uint32_t c = 0; c < CHAINS; c++) {
                const vec control = s->control[w][v + c];
                vec bytes = shuffle(a[c], control);
                /* Up to 4D a cell of sites fills one word, so the other is not computed. */
                if (!cells || words > 1)
                    bytes |= shuffle(b[c], control ^ HP_CONTROL_WORD * EACH_BYTE);
                s->lead[w][v + c] |= bytes & lookup.serves[w];
            }
        }
    }
}

/* Compares leading bytes with the threshold's, for a flag at each direction of each site. */
INLINE void compare(scratch *s, const hp_draws *draws, size_t vectors, uint32_t w) {
    const vec threshold = splat(draws->field->lead * EACH_BYTE);
    const vec in_order = UINT64_C(0x0706050403020100) | lane_offsets();
    for (size_t v = 0; v < vectors; v++) {
        const vec swap = s->control[w][v] / HP_CONTROL_SWAP & EACH_BYTE;
        const vec lead = shuffle(s->lead[w][v], in_order ^ swap);
        const uint64_t below = bytes_below(lead, threshold), equal = bytes_equal(lead, threshold);
        memcpy(&s->below[w][v * LANES], &below, LANES);
        memcpy(&s->equal[w][v * LANES], &equal, LANES);
    }
}

/* Sets `open` by the leading bytes, and lists the sites at which some are not enough. */
INLINE void settle(scratch *restrict s, uint32_t used, const uint16_t *restrict came_from,
                   uint32_t count, uint16_t *restrict open, uint32_t words) {
    uint32_t *end = s->tied;
    for (uint32_t first = 0; first < count; first += 64) {
        for (size_t i = first; i < first + (size_t)64; i++) {
            const uint16_t ahead = (uint16_t)(used & ~(uint32_t)came_from[i]);
            open[i] = (uint16_t)(s->below[0][i] | (words > 1 ? s->below[1][i] << 8 : 0)) & ahead;
            s->ties[i] = (uint16_t)(s->equal[0][i] | (words > 1 ? s->equal[1][i] << 8 : 0)) & ahead;
        }
    }
    for (uint32_t first = 0; first < count; first += 64) {
        uint64_t bits = 0;
        UNROLLED for (uint32_t i = 0; i < 64; i += 4 * LANES) {
            bits |= quarters_nonzero(load(s->ties + first + i)) << i;
        }
        end = list_bits(bits & first_bits(count - first), first, end);
    }
    s->tied_count = (uint32_t)(end - s->tied);
}

/* Settles one tie at each listed site by the tail of R, until none is left. */
INLINE void break_ties(scratch *s, const hp_draws *draws, uint32_t first_direction, uint64_t tile,
                       const uint64_t *key, uint16_t *open) {
    uint64_t first[HP_CHUNK + LANES], second[HP_CHUNK + LANES];
    for (uint32_t count = s->tied_count, left = 0; count; count = left, left = 0) {
        store(first + (size_t)count / LANES * LANES, splat(0));
        store(second + (size_t)count / LANES * LANES, splat(0));
        for (uint32_t t = 0; t < count; t++) {
            const uint32_t k = first_direction + (uint32_t)__builtin_ctz(s->ties[s->tied[t]]);
            first[t] = key[s->tied[t]] + draws->tail_add[k];
            second[t] = tile | draws->tail_kind[k];
        }
        for (uint32_t t = 0; t < count; t += LANES) {
            vec a = load(first + t), b = load(second + t);
            philox(&s->keys, 1, &a, &b);
            store(first + t, a >> 8);
        }
        for (uint32_t t = 0; t < count; t++) {
            const uint32_t site = s->tied[t], ties = s->ties[site], rest = ties & (ties - 1);
            open[site] |= (uint16_t)((ties ^ rest) & -(uint32_t)(first[t] < draws->field->tail));
            if (__builtin_expect(rest != 0, 0)) {
                s->ties[site] = (uint16_t)rest;
                s->tied[left++] = site;
            }
        }
    }
}

INLINE void draw_band(const hp_draws *draws, uint32_t band_index, uint64_t tile,
                      const uint64_t *key, const uint16_t *restrict came_from, uint32_t count,
                      uint16_t *restrict open, uint32_t words, bool cells) {
    const hp_band *band = &draws->band[band_index];
    const size_t vectors = (size_t)(count + GROUP - 1) / GROUP * CHAINS;
    const uint32_t used = (1U << band->directions) - 1;
    scratch s;
    schedule_init(&s.keys, draws->field);
    set_controls(&s, draws, band, key, vectors, words, cells);
    for (uint32_t k = 0; k < band->lookups; k++)
        look_up(&s, band->lookup[k], tile, key, vectors, words, cells);
    for (uint32_t w = 0; w < words; w++) compare(&s, draws, vectors, w);
    settle(&s, used, came_from, count, open, words);
    break_ties(&s, draws, band->first_direction, tile, key, open);
}

static void draw(const hp_draws *draws, uint32_t band, uint64_t tile, const uint64_t *key,
                 const uint16_t *came_from, uint32_t count, uint16_t *open) {
    const bool cells = draws->cell_keep != UINT64_MAX, wide = draws->band[band].directions > 8;
    /* Constant arguments let the compiler specialise each case. */
    if (cells && wide)
        draw_band(draws, band, tile, key, came_from, count, open, 2, true);
    else if (cells)
        draw_band(draws, band, tile, key, came_from, count, open, 1, true);
    else if (wide)
        draw_band(draws, band, tile, key, came_from, count, open, 2, false);
    else
        draw_band(draws, band, tile, key, came_from, count, open, 1, false);
}
