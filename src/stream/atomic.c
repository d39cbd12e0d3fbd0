/* Writes to a file with no name, which a kill cannot leave behind, and names it when it is whole.
 * Where the file system has no such files, a hidden scratch name serves. */
#include "stream/atomic.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/random.h>
#include <sys/stat.h>
#include <unistd.h>

static bool fail(hp_output *output, hp_error *error) {
    hp_error_set(error, "cannot write %s: %s", output->path, strerror(errno));
    hp_output_discard(output);
    return false;
}

static int32_t folder_length(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? (int32_t)(slash + 1 - path) : 0;
}

/* Random, because jobs on other hosts may share the folder and a process number. */
static bool name_scratch(hp_output *output) {
    uint64_t nonce = 0;
    if (getrandom(&nonce, sizeof nonce, 0) < 0) return false;
    snprintf(output->scratch, sizeof output->scratch, "%.*s.part-%016llx",
             folder_length(output->path), output->path, (unsigned long long)nonce);
    return true;
}

bool hp_output_open(hp_output *output, const char *path, hp_error *error) {
    struct stat status;
    char folder[PATH_MAX];
    *output = (hp_output){.path = path, .fd = -1, .direct = true};
    if (!strcmp(path, "-")) {
        output->fd = dup(STDOUT_FILENO);
    } else if (!*path || strlen(path) > PATH_MAX - 32) {
        errno = *path ? ENAMETOOLONG : ENOENT;
    } else if (stat(path, &status) == 0 &&
               (!S_ISREG(status.st_mode) || !strncmp(path, "/dev/std", 8))) {
        output->fd = open(path, O_WRONLY | O_CLOEXEC);
    } else {
        output->direct = false;
        snprintf(folder, sizeof folder, "%.*s.", folder_length(path), path);
        if (access("/proc/self/fd", X_OK) == 0)
            output->fd = open(folder, O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666);
        if (output->fd < 0 && name_scratch(output))
            output->fd = open(output->scratch, O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, 0666);
    }
    return output->fd >= 0 || fail(output, error);
}

bool hp_output_write(hp_output *output, const void *data, size_t bytes, hp_error *error) {
    for (size_t done = 0; done < bytes;) {
        ssize_t written = write(output->fd, (const char *)data + done, bytes - done);
        if (written < 0 && errno != EINTR) return fail(output, error);
        done += (size_t)HP_MAX(written, 0);
    }
    return true;
}

bool hp_output_commit(hp_output *output, hp_error *error) {
    if (!output->direct) {
        char self[64];
        snprintf(self, sizeof self, "/proc/self/fd/%d", output->fd);
        if (fsync(output->fd) != 0) return fail(output, error);
        if (!*output->scratch &&
            (!name_scratch(output) ||
             linkat(AT_FDCWD, self, AT_FDCWD, output->scratch, AT_SYMLINK_FOLLOW)))
            return fail(output, error);
    }
    const int32_t closed = close(output->fd);
    output->fd = -1;
    if (closed != 0 || (!output->direct && rename(output->scratch, output->path) != 0))
        return fail(output, error);
    *output->scratch = '\0';
    return true;
}

void hp_output_discard(hp_output *output) {
    if (output->fd >= 0) close(output->fd);
    if (*output->scratch) unlink(output->scratch);
    output->fd = -1;
    *output->scratch = '\0';
}
