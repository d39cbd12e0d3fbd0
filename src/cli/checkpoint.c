/* A checkpoint's rows are the sites of the current shell, and of the previous one if needed. */
#include "cli/checkpoint.h"

#include "base/number.h"

#include <string.h>
#include <unistd.h>

static const char columns[] = "age\tsite\tcame_from";
static const char *const counters[] = {"cluster", "sites",        "shells",    "largest_shell",
                                       "reach",   "milliseconds", "peak_bytes"};

bool hp_checkpoint_save(const hp_sampler *sampler, hp_giant *g, const char *path, hp_error *error) {
    const hp_siteset *sets[] = {&g->wide.shell.current, &g->wide.shell.previous};
    const uint64_t value[] = {g->wide.shell.cluster, g->state.size,
                              g->state.shells,       g->state.largest_shell,
                              g->wide.shell.reach,   (uint64_t)(1000 * g->seconds),
                              g->peak_bytes};
    hp_writer writer;
    if (!hp_wide_store(&g->wide, error) || !hp_sampler_open(sampler, &writer, path, columns, error))
        return false;
    for (size_t k = 0; k < HP_COUNT(counters); k++)
        hp_write_count(&writer, HP_NOTE, counters[k], value[k]);
    for (uint32_t age = 0; age < 2 && g->state.shells; age++)
        for (uint32_t i = 0; i < sets[age]->count; i++)
            hp_writer_row(&writer, "%u\t%s\t%u", age, hp_format_u128(hp_sites(sets[age])[i]).text,
                          hp_notes(sets[age])[i]);
    return hp_writer_commit(&writer, error);
}

/* Whether the stream begins with the heading that this run would write. */
static bool same_search(const hp_sampler *sampler, const hp_stream *saved, hp_error *error) {
    hp_writer writer;
    if (!hp_sampler_open(sampler, &writer, "/dev/null", columns, error)) return false;
    const bool same = hp_writer_matches(&writer, saved);
    hp_writer_discard(&writer);
    return same ||
           HP_FAIL(error, "%s is a checkpoint of another search; remove it, or name another",
                   saved->name);
}

static bool restore(hp_giant *g, const hp_stream *saved, hp_error *error) {
    uint64_t value[HP_COUNT(counters)];
    for (size_t k = 0; k < HP_COUNT(counters); k++) {
        const char *text = hp_stream_value(saved, HP_NOTE, counters[k]);
        if (!text || !hp_parse_count(text, &value[k]))
            return HP_FAIL(error, "%s lacks %s", saved->name, counters[k]);
    }
    g->wide.shell.cluster = value[0];
    g->state = (hp_cluster){value[1], value[2], value[3], 0};
    g->wide.shell.reach = (uint32_t)value[4];
    g->seconds = (double)value[5] / 1000;
    g->peak_bytes = value[6];
    for (size_t row = 0; row < saved->rows; row++) {
        const char *age = saved->row[row], *site = hp_next_cell(age);
        hp_siteset *set = *age == '0' ? &g->wide.shell.current : &g->wide.shell.previous;
        hp_u128 number, came_from;
        if (!hp_parse_u128(site, &number) || !hp_parse_u128(hp_next_cell(site), &came_from))
            return HP_FAIL(error, "%s: row %zu is not a site", saved->name, row + 1);
        const uint32_t index = hp_siteset_add(set, number, error);
        if (index == HP_ABSENT) return false;
        hp_notes(set)[index] = (uint16_t)came_from;
    }
    return true;
}

bool hp_checkpoint_load(const hp_sampler *sampler, hp_giant *g, const char *path, hp_error *error) {
    hp_stream saved;
    if (access(path, F_OK) != 0) return true;
    if (!hp_stream_read(&saved, path, error)) return false;
    const bool ok = same_search(sampler, &saved, error) && restore(g, &saved, error) &&
                    hp_wide_load(&g->wide, error);
    hp_stream_free(&saved);
    return ok;
}
