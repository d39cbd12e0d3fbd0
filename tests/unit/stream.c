/* The reader against every cut and every flipped byte, and the number parsers. */
#include "stream/stream.h"
#include "base/number.h"
#include "unit.h"

#include <sys/mman.h>
#include <unistd.h>
#include <zlib.h>

static const char fixture[] = "tests/data/format-1/grow-dmin.gz";
static char bytes[1 << 18];

/* The fixture as it lies, or unpacked. */
static size_t load(bool unpacked) {
    if (unpacked) {
        gzFile file = gzopen(fixture, "rb");
        const int length = gzread(file, bytes, sizeof bytes);
        gzclose(file);
        return (size_t)length;
    }
    FILE *file = fopen(fixture, "rb");
    const size_t length = fread(bytes, 1, sizeof bytes, file);
    fclose(file);
    return length;
}

static bool read_bytes(size_t length, hp_digest *digest) {
    char path[64];
    hp_stream stream;
    const int fd = memfd_create("stream", 0);
    if (write(fd, bytes, length) != (ssize_t)length) ck_abort_msg("cannot write");
    snprintf(path, sizeof path, "/proc/self/fd/%d", fd);
    const bool ok = hp_stream_read(&stream, path, &error);
    if (!ok && !strstr(error.text, path)) ck_abort_msg("no file name in '%s'", error.text);
    *digest = stream.digest;
    hp_stream_free(&stream);
    close(fd);
    return ok;
}

START_TEST(a_stream_cut_at_any_byte_is_refused) {
    const size_t length = load(_i);
    hp_digest digest;
    MUST(read_bytes(length, &digest));
    for (size_t cut = 0; cut < length; cut++)
        if (read_bytes(cut, &digest)) ck_abort_msg("accepted %zu of %zu bytes", cut, length);
}
END_TEST

START_TEST(a_flipped_byte_gives_an_error_or_the_same_data) {
    const size_t length = load(_i);
    hp_digest whole, digest;
    size_t accepted = 0;
    MUST(read_bytes(length, &whole));
    for (size_t at = 0; at < length; at++) {
        const uint8_t flip = (uint8_t)(1 << at % 8);
        ((uint8_t *)bytes)[at] ^= flip;
        if (read_bytes(length, &digest)) {
            accepted++;
            ck_assert_str_eq(digest.hex, whole.hex);
        }
        ((uint8_t *)bytes)[at] ^= flip;
    }
    ck_assert_uint_le(accepted, _i ? 0 : 10); /* gzip's header has a time that nothing checks */
}
END_TEST

START_TEST(limits_and_versions_are_named) {
    hp_digest digest;
    const size_t length = load(true);
    strstr(bytes, HP_FORMAT_LINE)[strlen(HP_FORMAT_LINE)] = '9';
    REFUSES(read_bytes(length, &digest), "format version 9");
    memset(bytes, 'a', sizeof bytes);
    REFUSES(read_bytes(sizeof bytes, &digest), "longer than the limit");
}
END_TEST

START_TEST(counts_are_exact_or_refused) {
    const char *bad[] = {"",      "-1",      "1.5",  "1e-1", "1e20", "18446744073709551616",
                         "1,000", "100.000", "0x10", "1e",   " 1",   "nan"};
    uint64_t value;
    double real;
    for (size_t k = 0; k < HP_COUNT(bad); k++)
        ck_assert_msg(!hp_parse_count(bad[k], &value), "%s", bad[k]);
    ck_assert(hp_parse_count("2.5e6", &value) && value == 2500000);
    ck_assert(hp_parse_count("18446744073709551615", &value) && value == UINT64_MAX);
    ck_assert(!hp_parse_real("inf", &real) && !hp_parse_real("1e999", &real) &&
              !hp_parse_real("0,5", &real));
    ck_assert_str_eq(hp_format_u128(~(hp_u128)0).text, "340282366920938463463374607431768211455");
    ck_assert(!hp_parse_u128("340282366920938463463374607431768211456", &(hp_u128){0}));
}
END_TEST

void add_stream_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_stream_cut_at_any_byte_is_refused, 0, 2);
    tcase_add_loop_test(tests, a_flipped_byte_gives_an_error_or_the_same_data, 0, 2);
    tcase_add_test(tests, limits_and_versions_are_named);
    tcase_add_test(tests, counts_are_exact_or_refused);
}
