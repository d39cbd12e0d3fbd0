/* The paper's bounds on z, from h(l) = <r> / l^z'. */
#include "base/number.h"
#include "cli/analysis.h"

#include <math.h>

static hp_reals trials;
static uint32_t observable;

static void put_curve(hp_analysis *a, const hp_observable *o, const hp_series *s, double unit,
                      double z) {
    const hp_digits variant = hp_format_real(z);
    for (uint32_t k = 1; k <= hp_last_good_mark(s); k++) {
        const hp_estimate mean = hp_ratio_mean((hp_ratio){s, o->above, o->below}, k);
        const double l = (double)s->mark[k], h = pow(mean.value / unit, 1 / o->power) / pow(l, z);
        hp_put(a, (hp_label){"h", s->name, variant.text, l},
               (hp_estimate){h, fmax(h * mean.error / mean.value / o->power, 1e-9)});
    }
}

static bool run(hp_analysis *a, hp_error *error) {
    static const char *const verdicts[] = {"upper bound", "no bound", "lower bound"};
    hp_observable o;
    double unit[HP_MAX_MODELS];
    if (!hp_observable_init(&o, unit, a, observable, error)) return false;
    for (uint32_t m = 0; m < o.data->models; m++) {
        const hp_series *s = hp_main_series(o.data, m);
        hp_bound b;
        if (!hp_find_bound(&o, m, &b, error)) return false;
        hp_put_value(a, hp_label_of("sign_of_A", s->name), b.sign);
        hp_put_value(a, (hp_label){"bound", s->name, verdicts[b.sign + 1], NAN},
                     b.sign ? hp_round_to(b.bound, b.late.error, 2) : (double)NAN);
        hp_put(a, hp_label_of("late_slope", s->name), b.late);
        hp_put(a, hp_label_of("drift", s->name), b.drift);
        for (uint32_t k = 0; k < (trials.count ? trials.count : 3); k++)
            put_curve(a, &o, s, unit[m],
                      trials.count ? trials.value[k]
                                   : hp_round_to(b.late.value + 0.003 * (k - 1.0), 1, 4));
    }
    return true;
}

int main(int argc, char **argv) {
    static hp_analysis analysis = {
        {"hbound", "bound the spreading exponent z from h(l)",
         "From runs of grow-dmin, gives h(l) = <r>/l^z' and the sign of the correction's amplitude "
         "A. If A > 0 the z' at which h(l) ends flat, less two errors, is a lower bound on z; if "
         "A < 0 that z' plus two errors is an upper bound. Where the data do not settle the sign, "
         "it says 'no bound'.",
         .example = "hbound bond.gz site.gz -o h.gz"},
        "grow-dmin",
        4,
        true,
        .run = run};
    const hp_option options[] = {{"z", "Z,...", HP_REALS, &trials,
                                  "the values of z' (default: three around the late slope)", false,
                                  0, .most = 2},
                                 HP_OBSERVABLE_OPTION(&observable),
                                 {0}};
    return hp_analysis_main(&analysis, options, argc, argv);
}
