/* Numbers to and from text. No program here calls setlocale, so the decimal mark is a point. */
#ifndef HP_NUMBER_H
#define HP_NUMBER_H

#include "base/base.h"

typedef struct {
    char text[48];
} hp_digits;

/* Each parser takes the whole text or returns false. */
bool hp_parse_u128(const char *text, hp_u128 *value);
/* An exact whole number, as 100000, 1e5 or 2.5e6. */
bool hp_parse_count(const char *text, uint64_t *value);
/* A finite decimal number. */
bool hp_parse_real(const char *text, double *value);

hp_digits hp_format_u128(hp_u128 value);
/* The shortest text that reads back as the same double. */
hp_digits hp_format_real(double value);

#endif
