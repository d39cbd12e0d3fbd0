/* libFuzzer's entry to the stream reader and the merger of samples.
 *
 * No mutation could guess a SHA-256, so each input is tried twice: as it is, and with a true
 * closing record, which takes it on to the code behind the check. */
#include "stream/samples.h"

#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void try_file(int fd) {
    static FILE *sink;
    char path[64];
    hp_samples samples;
    hp_error error;
    if (!sink) sink = fopen("/dev/null", "w");
    snprintf(path, sizeof path, "/proc/self/fd/%d", fd);
    if (hp_samples_load(&samples, (const char *[]){path}, 1, NULL, true, &error)) {
        hp_samples_export(&samples, sink, &error);
        hp_resample(&samples.data, 1, &error);
    }
    hp_samples_free(&samples);
}

static void write_sealed(int fd, const uint8_t *data, size_t size) {
    struct sha256_ctx hash[2];
    size_t rows = 0;
    sha256_init(&hash[0]);
    sha256_init(&hash[1]);
    for (const uint8_t *end; (end = memchr(data, '\n', size));
         size -= (size_t)(end + 1 - data), data = end + 1) {
        const char *line = (const char *)data;
        const size_t length = (size_t)(end + 1 - data);
        if (!strncmp(line, "# end\t", 6)) break;
        sha256_update(&hash[!strncmp(line, "# note\t", 7) || !strncmp(line, "# input\t", 8)],
                      length, data);
        rows += *line != '#';
        if (write(fd, line, length) < 0) return;
    }
    const hp_digest digest = hp_digest_finish(&hash[0]);
    sha256_update(&hash[1], strlen(digest.hex), (const uint8_t *)digest.hex);
    dprintf(fd, "# end\trows=%zu\tsha256=%s\tseal=%s\n", rows - 1, digest.hex,
            hp_digest_finish(&hash[1]).hex);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const int plain = memfd_create("plain", 0), sealed = memfd_create("sealed", 0);
    if (write(plain, data, size) >= 0) try_file(plain);
    write_sealed(sealed, data, size);
    try_file(sealed);
    close(plain);
    close(sealed);
    return 0;
}
