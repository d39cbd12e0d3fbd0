/* Jackknife replicates pass through each fit to first order, and then through all the weights, so
 * no fit is repeated for them. */
#include "stats/survey.h"

#include <gsl/gsl_blas.h>
#include <gsl/gsl_cdf.h>
#include <gsl/gsl_errno.h>
#include <gsl/gsl_linalg.h>
#include <math.h>
#include <stdlib.h>

/* A flat prior on the correction exponent. The grid avoids 1/2 and 1, where a correction would
 * coincide with the analytic term. */
enum { EXPONENTS = 26 };
static double exponent_at(uint32_t k) { return 0.175 + 0.05 * k; }

static const double LEAST_QUALITY = 0.05, CARRYING_WEIGHT = 0.1;

bool hp_fit_alloc(hp_fit *fit, size_t points, size_t parameters, size_t changes) {
    gsl_set_error_handler_off();
    *fit = (hp_fit){0};
    if (points <= parameters || parameters > HP_MAX_PARAMETERS) return false;
    fit->jacobian = gsl_matrix_calloc(points, parameters);
    fit->residual = gsl_vector_calloc(points);
    fit->changes = gsl_matrix_calloc(changes, points);
    if (fit->jacobian && fit->residual && fit->changes) return true;
    hp_fit_free(fit);
    return false;
}

void hp_fit_free(hp_fit *fit) {
    gsl_matrix_free(fit->jacobian);
    gsl_vector_free(fit->residual);
    gsl_matrix_free(fit->changes);
    *fit = (hp_fit){0};
}

/* How the parameters answer a change of the points: [parameter][point], or NULL. */
static gsl_matrix *pseudo_inverse(const gsl_matrix *jacobian) {
    const size_t points = jacobian->size1, count = jacobian->size2;
    double scale[HP_MAX_PARAMETERS], singular[HP_MAX_PARAMETERS], work[HP_MAX_PARAMETERS];
    gsl_vector_view d = gsl_vector_view_array(scale, count),
                    s = gsl_vector_view_array(singular, count),
                    w = gsl_vector_view_array(work, count);
    gsl_matrix *u = gsl_matrix_alloc(points, count), *v = gsl_matrix_alloc(count, count);
    gsl_matrix *inverse = NULL;
    if (u && v && !gsl_matrix_memcpy(u, jacobian) && !gsl_linalg_balance_columns(u, &d.vector) &&
        !gsl_linalg_SV_decomp(u, v, &s.vector, &w.vector) &&
        singular[count - 1] > 1e-11 * singular[0] && (inverse = gsl_matrix_calloc(count, points))) {
        for (size_t i = 0; i < count; i++)
            for (size_t j = 0; j < count; j++) *gsl_matrix_ptr(v, i, j) /= scale[i] * singular[j];
        gsl_blas_dgemm(CblasNoTrans, CblasTrans, 1, v, u, 0, inverse);
    }
    gsl_matrix_free(u);
    gsl_matrix_free(v);
    return inverse;
}

bool hp_fit_solve(hp_fit *fit) {
    double step[HP_MAX_PARAMETERS] = {0};
    gsl_vector_view view = gsl_vector_view_array(step, fit->jacobian->size2);
    gsl_matrix *inverse = pseudo_inverse(fit->jacobian);
    if (!inverse) return false;
    gsl_blas_dgemv(CblasNoTrans, 1, inverse, fit->residual, 0, &view.vector);
    gsl_blas_dgemv(CblasNoTrans, -1, fit->jacobian, &view.vector, 1, fit->residual);
    for (size_t i = 0; i < fit->jacobian->size2; i++) fit->parameter[i] += step[i];
    gsl_matrix_free(inverse);
    return isfinite(gsl_blas_dnrm2(fit->residual));
}

static double dot(const gsl_matrix *a, size_t row, const double *b) {
    double sum = 0;
    for (size_t i = 0; i < a->size2; i++) sum += a->data[row * a->tda + i] * b[i];
    return sum;
}

double hp_fit_error(const hp_fit *fit, size_t parameter, uint32_t replicates) {
    gsl_matrix *inverse = pseudo_inverse(fit->jacobian);
    double variance = inverse ? 0 : (double)NAN;
    for (uint32_t r = 0; inverse && r + 1 < replicates; r++)
        variance += pow(dot(fit->changes, r, gsl_matrix_ptr(inverse, parameter, 0)), 2);
    gsl_matrix_free(inverse);
    return sqrt(variance);
}

/* What a fit gives for the data (row 0) and after each change. */
typedef struct {
    double chi2, value[HP_MAX_WANTED];
} outcome;

static size_t rows_of(const hp_survey *survey) {
    return (size_t)survey->replicates + survey->shifts;
}

static bool try_exponent(const hp_survey *survey, hp_choice *choice, double exponent,
                         outcome *out) {
    hp_fit fit;
    if (!survey->fit(survey->context, choice, exponent, &fit)) return false;
    gsl_matrix *inverse = pseudo_inverse(fit.jacobian);
    for (size_t r = 0; inverse && r < rows_of(survey); r++) {
        out[r].chi2 = r ? out[0].chi2 + 2 * dot(fit.changes, r - 1, fit.residual->data)
                        : pow(gsl_blas_dnrm2(fit.residual), 2);
        for (uint32_t q = 0; q < survey->wanted; q++)
            out[r].value[q] =
                fit.parameter[q] + (r ? dot(fit.changes, r - 1, gsl_matrix_ptr(inverse, q, 0)) : 0);
    }
    choice->dof = (double)fit.jacobian->size1 - (double)fit.jacobian->size2 - 1;
    const bool ok = inverse && choice->dof > 0;
    gsl_matrix_free(inverse);
    hp_fit_free(&fit);
    return ok;
}

static double jackknife(const hp_survey *survey, const outcome *out, uint32_t q) {
    double variance = 0;
    for (uint32_t r = 1; r < survey->replicates; r++)
        variance += pow(out[r].value[q] - out[0].value[q], 2);
    return sqrt(variance);
}

/* Averages one window and ansatz over the exponents, into `mean`. */
static bool try_choice(const hp_survey *survey, hp_choice *choice, outcome *grid, outcome *mean) {
    const size_t rows = rows_of(survey);
    double exponent[EXPONENTS], weight[EXPONENTS];
    uint32_t count = 0;
    for (uint32_t k = 0; k < EXPONENTS; k++)
        if (try_exponent(survey, choice, exponent_at(k), grid + count * rows))
            exponent[count++] = exponent_at(k);
    if (!count) return false;
    for (size_t r = rows; r-- > 0;) { /* ends with the weights of the data */
        double total = 0;
        mean[r] = (outcome){.chi2 = INFINITY};
        for (uint32_t k = 0; k < count; k++)
            mean[r].chi2 = fmin(mean[r].chi2, grid[k * rows + r].chi2);
        for (uint32_t k = 0; k < count; k++)
            total += weight[k] = exp((mean[r].chi2 - grid[k * rows + r].chi2) / 2);
        for (uint32_t k = 0; k < count; k++) {
            weight[k] /= total;
            for (uint32_t q = 0; q < survey->wanted; q++)
                mean[r].value[q] += weight[k] * grid[k * rows + r].value[q];
        }
    }
    for (uint32_t q = 0; q < survey->wanted; q++) {
        /* Where the data leave the exponent open, the posterior is wider than the scatter. */
        const double stat = jackknife(survey, mean, q);
        double posterior = 0;
        for (uint32_t k = 0; k < count; k++)
            posterior += weight[k] * (pow(grid[k * rows].value[q] - mean[0].value[q], 2) +
                                      pow(jackknife(survey, grid + k * rows, q), 2));
        choice->wanted[q] =
            (hp_result){mean[0].value[q], stat, sqrt(fmax(posterior - stat * stat, 0))};
    }
    for (uint32_t k = 0; k < count; k++) choice->exponent += weight[k] * exponent[k];
    choice->chi2 = mean[0].chi2;
    choice->quality = gsl_cdf_chisq_Q(choice->chi2, choice->dof);
    return isfinite(choice->chi2) && choice->wanted[0].stat > 0;
}

static double variance_of(const hp_result *r) { return r->stat * r->stat + r->sys * r->sys; }

/* Each acceptable fit's share of their precision. If none is, all count, and it returns false.
 * A fit that carries the estimate always counts, or the spread would be the noise of the rest. */
static bool share_precision(const hp_survey *survey, double *share) {
    bool any = false;
    double total = 0;
    for (uint32_t k = 0; k < survey->choices; k++)
        any |= survey->choice[k].quality >= LEAST_QUALITY;
    for (uint32_t k = 0; k < survey->choices; k++) {
        const hp_choice *c = &survey->choice[k];
        total += share[k] = !any || c->quality >= LEAST_QUALITY || c->weight >= CARRYING_WEIGHT
                                ? 1 / variance_of(&c->wanted[0])
                                : 0;
    }
    for (uint32_t k = 0; k < survey->choices; k++) share[k] /= total;
    return any;
}

/* Weights each fit by its precision and by Akaike's criterion, in which a point that is left out
 * costs as much as a parameter. A cut on quality here would make the estimate jump, and double
 * its scatter. `means` has a stride of rows_of(survey). */
static outcome average(hp_survey *survey, const outcome *means) {
    outcome all = {0};
    double score[HP_MAX_CHOICES], best = INFINITY, total = 0;
    for (uint32_t k = 0; k < survey->choices; k++) {
        const hp_choice *c = &survey->choice[k];
        score[k] = means[k * rows_of(survey)].chi2 / 2 - c->dof + log(variance_of(&c->wanted[0]));
        best = fmin(best, score[k]);
    }
    for (uint32_t k = 0; k < survey->choices; k++) total += exp(best - score[k]);
    for (uint32_t k = 0; k < survey->choices; k++) {
        survey->choice[k].weight = exp(best - score[k]) / total;
        for (uint32_t q = 0; q < survey->wanted; q++)
            all.value[q] += survey->choice[k].weight * means[k * rows_of(survey)].value[q];
    }
    return all;
}

/* The spread takes in every acceptable fit, however little Akaike's criterion thinks of it. Their
 * noise is not taken out of it: without that margin the errors cover the truth too seldom. */
static void combine(hp_survey *survey, const outcome *means, outcome *all) {
    double precision[HP_MAX_CHOICES] = {0};
    for (size_t r = rows_of(survey); r-- > 0;) /* ends with the weights of the data */
        all[r] = average(survey, means + r);
    survey->acceptable = share_precision(survey, precision);
    for (uint32_t q = 0; q < survey->wanted; q++) {
        const double stat = jackknife(survey, all, q);
        double sys = 0;
        for (uint32_t k = 0; k < survey->choices; k++) {
            const hp_choice *c = &survey->choice[k];
            const hp_result *r = &c->wanted[q];
            sys += precision[k] * pow(r->value - all[0].value[q], 2);
            sys += c->weight *
                   (survey->acceptable ? r->sys * r->sys : variance_of(r) * c->chi2 / c->dof);
        }
        survey->result[q] = (hp_result){all[0].value[q], stat, sqrt(sys)};
    }
    for (uint32_t k = 0; k < survey->shifts; k++)
        survey->shift[k] = all[survey->replicates + k].value[0] - all[0].value[0];
}

bool hp_survey_run(hp_survey *survey, hp_error *error) {
    const size_t rows = rows_of(survey);
    outcome *grid = hp_alloc((EXPONENTS + HP_MAX_CHOICES) * rows, sizeof *grid, error);
    if (!grid) return false;
    outcome *means = grid + EXPONENTS * rows;
    survey->choices = 0;
    for (uint32_t ansatz = 0; ansatz < survey->ansatzes; ansatz++)
        for (uint64_t window = survey->first_window; window <= survey->last_window; window *= 2) {
            hp_choice *choice = &survey->choice[survey->choices];
            *choice = (hp_choice){.window = window, .ansatz = ansatz};
            survey->choices += try_choice(survey, choice, grid, means + survey->choices * rows);
        }
    if (survey->choices) combine(survey, means, grid);
    free(grid);
    return survey->choices ||
           HP_FAIL(error, "too few points for any fit: raise the cutoff or the number of clusters, "
                          "or start the window lower");
}
