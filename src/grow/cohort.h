/* The shell method for many clusters side by side, which keeps the vector lanes full. */
#ifndef HP_COHORT_H
#define HP_COHORT_H

#include "grow/lanes.h"
#include "grow/tally.h"

enum { HP_MAX_COHORT = 1024 };

typedef struct hp_cohort hp_cohort;

/* Borrows its arguments. */
hp_cohort *hp_cohort_new(const hp_draws *draws, hp_budget *budget, hp_error *error);
void hp_cohort_free(hp_cohort *cohort);

/* Grows clusters whose numbers agree but for the field's tag bits. One that leaves the narrow
 * coordinates is flagged in `too_wide`, with the shells reported so far in its state. */
bool hp_cohort_grow(hp_cohort *cohort, uint64_t first, uint32_t count, const hp_watch *watch,
                    hp_cluster *state, bool *too_wide, hp_error *error);

#endif
