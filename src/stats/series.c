/* Groups batches for the jackknife, and gives simple estimates their errors. */
#include "stats/series.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static int by_first(const void *left, const void *right) {
    const hp_batch *a = left, *b = right;
    return (a->first > b->first) - (a->first < b->first);
}

/* Cuts a model's cluster numbers into groups of about equal weight, never inside a batch of any
 * series. Lists where each begins, and returns how many there are, or 0 on failure. */
static uint32_t cut_groups(const hp_dataset *data, uint32_t model, uint64_t *begin,
                           hp_error *error) {
    size_t count = 0;
    for (uint32_t k = 0; k < data->count; k++) count += data->series[k].batches;
    hp_batch *all = hp_alloc(count, sizeof *all, error);
    if (!all) return 0;
    double weight = 0, passed = 0;
    count = 0;
    for (const hp_series *s = data->series; s < data->series + data->count; s++)
        for (size_t b = 0; s->model == model && b < s->batches; b++) {
            all[count++] = s->batch[b];
            weight += (double)s->batch[b].count;
        }
    qsort(all, count, sizeof *all, by_first);
    uint32_t groups = 0;
    for (uint64_t b = 0, end = 0; b < count; b++) {
        if (!(all[b].continues && groups) && all[b].first >= end &&
            passed * HP_MAX_GROUPS >= weight * groups)
            begin[groups++] = all[b].first;
        end = HP_MAX(end, all[b].first + all[b].count);
        passed += (double)all[b].count;
    }
    free(all);
    return groups;
}

static bool fill_groups(hp_series *s, const uint64_t *begin, hp_error *error) {
    const size_t cells = (size_t)s->marks * s->columns;
    double size[HP_MAX_GROUPS] = {0};
    if (!(s->total = hp_alloc(cells, sizeof(double), error)) ||
        !(s->excess = hp_alloc(cells * s->groups, sizeof(double), error)))
        return false;
    for (size_t b = 0, g = 0; b < s->batches; b++) {
        while (g + 1 < s->groups && begin[g + 1] <= s->batch[b].first) g++;
        s->groups_used += size[g] == 0;
        size[g] += (double)s->batch[b].count;
        s->clusters += (double)s->batch[b].count;
        for (size_t c = 0; c < cells; c++) s->excess[g * cells + c] += s->batch[b].sum[c];
    }
    for (size_t g = 0; g < s->groups; g++)
        for (size_t c = 0; c < cells; c++) s->total[c] += s->excess[g * cells + c];
    for (size_t g = 0; g < s->groups; g++) {
        const double share = size[g] / s->clusters;
        for (size_t c = 0; c < cells && share < 1; c++)
            s->excess[g * cells + c] =
                (s->excess[g * cells + c] - share * s->total[c]) / sqrt(1 - share);
    }
    return true;
}

bool hp_resample(hp_dataset *data, uint32_t least, hp_error *error) {
    data->replicates = 1;
    for (uint32_t model = 0; model < data->models; model++) {
        uint64_t begin[HP_MAX_GROUPS];
        const uint32_t groups = cut_groups(data, model, begin, error);
        if (!groups) return false;
        for (hp_series *s = data->series; s < data->series + data->count; s++) {
            if (s->model != model) continue;
            s->first_group = data->replicates;
            s->groups = groups;
            if (!fill_groups(s, begin, error)) return false;
            if (s->groups_used < least)
                return HP_FAIL(error,
                               "%s at p = %.10g has %u batches, and an error bar needs %u: grow "
                               "more clusters or use smaller batches",
                               s->name, s->p, s->groups_used, least);
        }
        data->replicates += groups;
    }
    return true;
}

void hp_dataset_free(hp_dataset *data) {
    for (uint32_t k = 0; k < data->count; k++) {
        hp_series *s = &data->series[k];
        for (size_t b = 0; b < s->batches; b++) free(s->batch[b].sum);
        free(s->batch);
        free(s->mark);
        free(s->total);
        free(s->excess);
    }
    free(data->series);
    *data = (hp_dataset){0};
}

uint32_t hp_mark_index(const hp_series *series, uint64_t mark) {
    uint32_t index = 0;
    while (index < series->marks && series->mark[index] != mark) index++;
    return index;
}

const hp_series *hp_main_series(const hp_dataset *data, uint32_t model) {
    const hp_series *best = NULL;
    for (const hp_series *s = data->series; s < data->series + data->count; s++)
        if (s->model == model && (!best || s->clusters > best->clusters)) best = s;
    return best;
}

double hp_ratio_at(hp_ratio ratio, uint32_t replicate, uint32_t mark) {
    return hp_sum(ratio.series, replicate, mark, ratio.above) /
           (ratio.below == HP_PER_CLUSTER ? ratio.series->clusters
                                          : hp_sum(ratio.series, replicate, mark, ratio.below));
}

hp_estimate hp_ratio_mean(hp_ratio ratio, uint32_t mark) {
    const double value = hp_ratio_at(ratio, 0, mark);
    double variance = 0;
    for (uint32_t g = 0; g < ratio.series->groups; g++)
        variance += pow(hp_ratio_at(ratio, ratio.series->first_group + g, mark) - value, 2);
    return (hp_estimate){value, sqrt(variance)};
}

hp_estimate hp_ratio_logs(hp_ratio ratio, uint32_t terms, const uint32_t *mark,
                          const double *weight) {
    double value = 0, variance = 0;
    for (uint32_t g = 0; g <= ratio.series->groups; g++) {
        const uint32_t replicate = g ? ratio.series->first_group + g - 1 : 0;
        double sum = 0;
        for (uint32_t t = 0; t < terms; t++)
            sum += weight[t] * log(hp_ratio_at(ratio, replicate, mark[t]));
        if (!g) value = sum;
        variance += pow(sum - value, 2);
    }
    return (hp_estimate){value, sqrt(variance)};
}

hp_estimate hp_ratio_slope(hp_ratio ratio, uint32_t from, uint32_t to) {
    const double span = log((double)ratio.series->mark[to] / (double)ratio.series->mark[from]);
    return hp_ratio_logs(ratio, 2, (uint32_t[]){from, to}, (double[]){-1 / span, 1 / span});
}

double hp_round_to(double value, double error, int32_t digits) {
    char text[400];
    if (!(error > 1e-15 && error < 1e15)) return value;
    snprintf(text, sizeof text, "%.*f", HP_MAX(digits - 1 - (int32_t)floor(log10(error)), 0),
             value);
    return strtod(text, NULL);
}
