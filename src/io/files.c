/* For fallocate, which only Linux has. */
#ifdef __linux__
#define _GNU_SOURCE
#endif

#include "io/files.h"

#include "io/memory.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <libgen.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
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

/* Has the file system set space aside. Not posix_fallocate: where the file system cannot, glibc
 * makes up for it with a write to every block, which is very slow on Lustre or NFS. */
static int claim_space(int file, uint64_t bytes) {
#ifdef __linux__
    while (fallocate(file, 0, 0, (off_t)bytes) != 0)
        if (errno != EINTR)
            return errno;
    return 0;
#else
    (void)file, (void)bytes;
    return EOPNOTSUPP;
#endif
}

/* Checks the free space and the limit on file size, but claims nothing. */
static int check_space(int file, uint64_t bytes) {
    struct stat status;
    struct statvfs disk;
    if (fstat(file, &status) != 0)
        return errno;
    const uint64_t held = 512 * (uint64_t)status.st_blocks;
    const bool known = fstatvfs(file, &disk) == 0 && disk.f_blocks > 0;
    if (known && bytes > held + (uint64_t)disk.f_bfree * disk.f_frsize)
        return ENOSPC;
    return (uint64_t)status.st_size >= bytes || ftruncate(file, (off_t)bytes) == 0 ? 0 : errno;
}

int dw_file_allocate(int file, uint64_t bytes) {
    (void)signal(SIGXFSZ, SIG_IGN); /* a limit on file size is then an error like any other */
    const int cause = claim_space(file, bytes);
    const bool unsupported = cause == EOPNOTSUPP || cause == ENOSYS || cause == EINVAL;
    return unsupported ? check_space(file, bytes) : cause;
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

int dw_file_flush(int file) {
#ifdef F_FULLFSYNC /* on macOS, fsync leaves the data in the drive's cache */
    if (fcntl(file, F_FULLFSYNC) == 0)
        return 0;
#endif
    return fsync(file) == 0 || errno == EINVAL ? 0 : errno;
}

int dw_file_sync(const char *path) {
    const int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return errno;
    const int cause = dw_file_flush(file);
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

void dw_remove_files(const char *folder, const char *pattern) {
    DIR *listing = opendir(folder);
    if (!listing)
        return;
    for (const struct dirent *entry = NULL; (entry = readdir(listing));)
        if (fnmatch(pattern, entry->d_name, 0) == 0)
            (void)unlinkat(dirfd(listing), entry->d_name, 0);
    (void)closedir(listing);
}
