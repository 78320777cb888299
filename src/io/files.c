#include "io/files.h"

#include "io/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const char *cure_for(int cause) {
    switch (cause) {
    case ENOSPC:
    case EDQUOT:
        return "; free some space, then run the same command again";
    case EFBIG:
        return "; raise the limit on file size (ulimit -f), then run the same command again";
    case ENOENT:
    case ENOTDIR:
        return "; the output's folder must exist, on every node";
    case EACCES:
    case EPERM:
    case EROFS:
        return "; choose an output in a folder that you may write to";
    default:
        return "";
    }
}

bool dw_file_unwritable(const char *path, int cause, dw_error *error) {
    return dw_error_fail(error, "cannot write %s: %s%s", path, strerror(cause), cure_for(cause));
}

bool dw_file_exists(const char *path) {
    struct stat status;
    return lstat(path, &status) == 0;
}

bool dw_file_same(const char *one, const char *other) {
    struct stat a;
    struct stat b;
    return stat(one, &a) == 0 && stat(other, &b) == 0 && a.st_dev == b.st_dev &&
           a.st_ino == b.st_ino;
}

int dw_file_allocate(int file, uint64_t bytes) {
    (void)signal(SIGXFSZ, SIG_IGN); /* a limit on file size is then an error like any other */
    int cause = EINTR;
    while (cause == EINTR)
        cause = posix_fallocate(file, 0, (off_t)bytes);
    const bool unsupported = cause == EOPNOTSUPP || cause == EINVAL;
    return unsupported ? 0 : cause;
}

bool dw_file_reserve(const char *path, uint64_t bytes, dw_error *error) {
    const int file = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (file < 0)
        return dw_file_unwritable(path, errno, error);
    int cause = dw_file_allocate(file, bytes);
    if (close(file) != 0 && cause == 0)
        cause = errno;
    return cause == 0 || dw_file_unwritable(path, cause, error);
}

int dw_file_write(int file, const void *bytes, size_t size) {
    for (size_t done = 0; done < size;) {
        const ssize_t more = write(file, (const char *)bytes + done, size - done);
        if (more < 0 && errno != EINTR)
            return errno;
        done += more > 0 ? (size_t)more : 0;
    }
    return 0;
}

int dw_file_sync(const char *path) {
    const int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return errno;
    const int cause = fsync(file) == 0 || errno == EINVAL ? 0 : errno;
    (void)close(file);
    return cause;
}

bool dw_file_publish(const char *temporary, const char *path, bool replace, dw_error *error) {
    const int cause = dw_file_sync(temporary);
    if (cause != 0)
        return dw_file_unwritable(path, cause, error);
    if (!replace && dw_file_exists(path))
        return dw_error_refuse(error, "%s has appeared meanwhile; move it away and run again",
                               path);
    if (rename(temporary, path) != 0)
        return dw_file_unwritable(path, errno, error);
    char *copy = dw_must_format("%s", path);
    (void)dw_file_sync(dirname(copy)); /* a folder need not be readable to be written to */
    free(copy);
    return true;
}
