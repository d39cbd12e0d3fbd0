/* One estimate from many fits, by the rules of docs/methods.md: each window and ansatz is
 * averaged over a grid of correction exponents, and the acceptable ones over each other. */
#ifndef HP_SURVEY_H
#define HP_SURVEY_H

#include "stats/series.h"

#include <gsl/gsl_matrix.h>

enum {
    HP_MAX_WANTED = HP_MAX_MODELS + 1,
    HP_MAX_CHOICES = 128,
    HP_MAX_PARAMETERS = 8 * HP_MAX_MODELS + 2,
};

/* A least-squares fit at its optimum, in units in which the points have unit covariance. The
 * wanted quantities are its first parameters. */
typedef struct {
    gsl_matrix *jacobian; /* [point][parameter] */
    gsl_vector *residual; /* data less model */
    gsl_matrix *changes;  /* [change][point]: the jackknife's, then any others of interest */
    double parameter[HP_MAX_PARAMETERS];
} hp_fit;

bool hp_fit_alloc(hp_fit *fit, size_t points, size_t parameters, size_t changes);
void hp_fit_free(hp_fit *fit);

/* Treats the model as linear, and moves the parameters and residual to its optimum. */
bool hp_fit_solve(hp_fit *fit);

/* The jackknife error of a parameter of a solved fit; NaN on failure. */
double hp_fit_error(const hp_fit *fit, size_t parameter, uint32_t replicates);

typedef struct {
    double value, stat, sys;
} hp_result;

typedef struct {
    uint64_t window; /* the smallest l or s that is used */
    uint32_t ansatz;
    double exponent, chi2, dof, quality, weight;
    hp_result wanted[HP_MAX_WANTED];
} hp_choice;

typedef struct {
    /* The question. `fit` returns false where there is no fit, and leaves nothing to free. */
    bool (*fit)(const void *context, const hp_choice *choice, double exponent, hp_fit *fit);
    const void *context;
    uint64_t first_window, last_window; /* they double from one to the next */
    uint32_t ansatzes, wanted;
    uint32_t replicates, shifts; /* rows of `changes`: replicates - 1, then the shifts */

    /* The answer. */
    hp_result result[HP_MAX_WANTED];
    double shift[HP_MAX_MODELS]; /* what each shift does to the first wanted quantity */
    bool acceptable;             /* false if no fit was, and the errors had to be widened */
    uint32_t choices;
    hp_choice choice[HP_MAX_CHOICES];
} hp_survey;

bool hp_survey_run(hp_survey *survey, hp_error *error);

#endif
