/* Strict number parsing and reproducible formatting. */
#include "base/number.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool is_digit(char c) { return c >= '0' && c <= '9'; }

static bool append_digit(hp_u128 *value, char digit) {
    const hp_u128 most = ~(hp_u128)0 / 10;
    return *value <= most && !__builtin_add_overflow(*value * 10, (hp_u128)(digit - '0'), value);
}

bool hp_parse_u128(const char *text, hp_u128 *value) {
    *value = 0;
    for (const char *c = text; *c; c++)
        if (!is_digit(*c) || !append_digit(value, *c)) return false;
    return *text != '\0';
}

bool hp_parse_count(const char *text, uint64_t *value) {
    hp_u128 digits = 0, exponent = 0, decimals = 0;
    bool after_point = false;
    if (!is_digit(*text)) return false;
    for (; is_digit(*text) || (*text == '.' && !after_point); text++) {
        if (*text == '.') {
            after_point = true;
            continue;
        }
        if (!append_digit(&digits, *text)) return false;
        decimals += after_point;
    }
    if (*text == 'e' || *text == 'E') {
        if (!hp_parse_u128(text + 1 + (text[1] == '+'), &exponent) || exponent > 38) return false;
    } else if (*text || after_point) {
        return false; /* "100.000" may mean a hundred thousand */
    }
    for (; exponent > decimals; exponent--)
        if (!append_digit(&digits, '0')) return false;
    for (; decimals > exponent; decimals--, digits /= 10)
        if (digits % 10) return false;
    *value = (uint64_t)digits;
    return digits <= UINT64_MAX;
}

bool hp_parse_real(const char *text, double *value) {
    char *end = NULL;
    if (text[strspn(text, "0123456789+-.eE")]) return false;
    *value = strtod(text, &end);
    return end != text && !*end && isfinite(*value);
}

hp_digits hp_format_u128(hp_u128 value) {
    hp_digits out;
    const uint64_t split = UINT64_C(10000000000000000000);
    size_t length = 0;
    if (value > UINT64_MAX) {
        out = hp_format_u128(value / split);
        length = strlen(out.text);
        value %= split;
    }
    snprintf(out.text + length, sizeof out.text - length, "%0*llu", length ? 19 : 1,
             (unsigned long long)value);
    return out;
}

hp_digits hp_format_real(double value) {
    hp_digits out;
    for (int32_t digits = 15; digits <= 17; digits++) {
        snprintf(out.text, sizeof out.text, "%.*g", digits, value);
        if (strtod(out.text, NULL) == value) break;
    }
    return out;
}
