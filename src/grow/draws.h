/* The occupancy of rng/occupancy.h, restated as tables that a vector kernel can follow.
 *
 * Here a site is a key: the first word of its counter, with narrow coordinates below and the low
 * bits of its cluster's number on top. Directions come in bands of 16, a byte each in two words. */
#ifndef HP_DRAWS_H
#define HP_DRAWS_H

#include "rng/occupancy.h"

enum {
    HP_CHUNK = 1024, /* sites drawn at once; their flags stay in the first-level cache */
    HP_PAD = 64,     /* entries past an array's end that a kernel may read or overwrite */
    HP_BAND = 16,
    HP_MAX_BANDS = (HP_MAX_STEPS + HP_BAND - 1) / HP_BAND,
};

/* The bits of a direction's control byte, as a byte shuffle wants them. */
enum {
    HP_CONTROL_SWAP = 0x10,   /* exchange this direction with its opposite */
    HP_CONTROL_PARITY = 0x20, /* of the site's neighbours */
    HP_CONTROL_WORD = 0x80,   /* the block's second word; the low three bits are the byte */
};

/* One Philox block that a site needs. With cell = (key & cell_keep) | parity, its counter is
 * cell + add + 4 (key & pick) for hypercubic sites, and otherwise (key + add) & keep. */
typedef struct {
    uint64_t add, keep, pick, kind;
    uint64_t serves[2]; /* 0xFF at each direction that it decides */
} hp_lookup;

/* What a lookup needs of its block, and what it has in common with others. */
typedef struct {
    uint8_t reads, serves; /* a bit for each word of the block, and each word of directions */
    uint8_t like[2];       /* the first lookups with its counter's lower half, and upper half */
} hp_role;

/* What a kernel is compiled for. Without lookups, role 0 stands for any number of them. */
typedef struct {
    bool cells;
    uint8_t words, axes, lookups;
    hp_role role[6];
} hp_shape;

/* A band takes the first that covers it, so a wrong line here costs only time. */
/* clang-format off */
static const hp_shape hp_shapes[] = {
    /* 4D bonds from even sites and from odd sites; 5D bonds; 4D sites; 5D sites. */
    {false, 1, 4, 2, {{3, 1, {0, 0}}, {3, 1, {1, 1}}}},
    {false, 1, 4, 4, {{3, 1, {0, 0}}, {3, 1, {1, 1}}, {2, 1, {1, 2}}, {2, 1, {0, 3}}}},
    {false, 2, 5, 4, {{3, 1, {0, 0}}, {3, 1, {1, 1}}, {1, 3, {2, 2}}, {1, 3, {3, 3}}}},
    {true,  1, 4, 5, {{1, 1, {0, 0}}, {1, 1, {1, 0}}, {1, 1, {2, 0}}, {1, 1, {3, 3}},
                      {1, 1, {0, 4}}}},
    {true,  2, 5, 6, {{3, 3, {0, 0}}, {3, 1, {1, 0}}, {3, 1, {2, 0}}, {3, 1, {3, 3}},
                      {3, 1, {0, 4}}, {3, 2, {0, 5}}}},
    /* Everything else. */
    {true, 1, 0, 0, {{1, 1, {0, 0}}}},
    {true, 2, 0, 0, {{3, 3, {0, 0}}}},
    {false, 1, 0, 0, {{3, 1, {0, 0}}}},
    {false, 2, 0, 0, {{3, 3, {0, 0}}}},
};
/* clang-format on */

typedef struct {
    uint32_t first_direction, directions, lookups;
    uint32_t shape,
        general_shape; /* the first of hp_shapes that covers it; the first without lookups */
    hp_lookup lookup[HP_BAND];
    uint64_t control[2];          /* at a site with even coordinates */
    uint64_t flip[HP_MAX_DIM][2]; /* what an odd coordinate changes in it */
} hp_band;

typedef struct hp_lanes hp_lanes;

typedef struct {
    const hp_field *field; /* borrowed */
    const hp_lanes *lanes;
    uint64_t origin, cell_keep;
    uint64_t parity_bits; /* if any, sites with an odd number of them set use band 1 for band 0 */
    uint64_t step[HP_MAX_STEPS];
    uint64_t tail_add[HP_MAX_STEPS], tail_kind[HP_MAX_STEPS];
    uint32_t flip_axes, bands;
    hp_band band[HP_MAX_BANDS];
} hp_draws;

void hp_draws_init(hp_draws *draws, const hp_field *field, const hp_lanes *lanes);

static inline hp_point hp_key_point(const hp_field *field, uint64_t key) {
    const uint64_t half = UINT64_C(1) << (field->low_bits - 1);
    hp_point site = {{0}};
    for (uint32_t i = 0; i < field->model->lattice.dim; i++, key >>= field->low_bits)
        site.x[i] = (int32_t)((key & (2 * half - 1)) - half);
    return site;
}

/* The open directions of one band, less `came_from`, for up to HP_CHUNK sites whose counters have
 * `tile` as their second word. */
void hp_draws_open(const hp_draws *draws, uint32_t band, uint64_t tile, const uint64_t *key,
                   const uint16_t *came_from, uint32_t count, uint16_t *open);

#endif
