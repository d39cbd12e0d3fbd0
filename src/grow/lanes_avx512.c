/* The vector kernel's primitives in AVX-512; lanes_portable.c says what each does. */
#include "grow/lanes.h"

#ifdef __x86_64__
#include <immintrin.h>

#define LANES 8
#define CHAINS 4
#define KERNEL hp_lanes_avx512
#include "grow/lanes_types.inc"

INLINE vec multiply(vec a, vec b) { return (vec)_mm512_mul_epu32((__m512i)a, (__m512i)b); }
INLINE vec upper(vec a) { return (vec)_mm512_shuffle_epi32((__m512i)a, _MM_PERM_CDAB); }
INLINE vec xor3(vec a, vec b, vec c) {
    return (vec)_mm512_ternarylogic_epi64((__m512i)a, (__m512i)b, (__m512i)c, 0x96);
}
INLINE vec toggle_if(vec value, vec key, vec bit, vec change) {
    return (vec)_mm512_mask_xor_epi64((__m512i)value,
                                      _mm512_test_epi64_mask((__m512i)key, (__m512i)bit),
                                      (__m512i)value, (__m512i)change);
}
INLINE vec shuffle(vec bytes, vec control) {
    return (vec)_mm512_shuffle_epi8((__m512i)bytes, (__m512i)control);
}
INLINE uint64_t bytes_below(vec a, vec b) { return _mm512_cmplt_epu8_mask((__m512i)a, (__m512i)b); }
INLINE uint64_t bytes_equal(vec a, vec b) { return _mm512_cmpeq_epi8_mask((__m512i)a, (__m512i)b); }
INLINE uint64_t halves_above(vec a, vec b) {
    return _mm512_cmpgt_epi32_mask((__m512i)a, (__m512i)b);
}
INLINE uint64_t quarters_nonzero(vec a) { return _mm512_test_epi16_mask((__m512i)a, (__m512i)a); }
INLINE uint64_t lanes_nonzero(vec a) { return _mm512_test_epi64_mask((__m512i)a, (__m512i)a); }
INLINE vec larger(vec a, vec b) { return (vec)_mm512_max_epu32((__m512i)a, (__m512i)b); }
INLINE real root(real a) { return (real)_mm512_sqrt_pd((__m512d)a); }

INLINE void pack8(hp_row row, size_t from, size_t to, uint32_t keep) {
    _mm512_storeu_si512(row.key + to, _mm512_maskz_compress_epi64(
                                          (__mmask8)keep, _mm512_loadu_si512(row.key + from)));
    _mm_storeu_si128((void *)(row.came_from + to),
                     _mm_shuffle_epi8(_mm_loadu_si128((void *)(row.came_from + from)),
                                      _mm_loadu_si128((void *)hp_pack_shuffle[keep])));
}

#include "grow/lanes_draw.inc"
#include "grow/lanes_sites.inc"
#endif
