/* The checksum of a heading is the CRC-32 of a line "name=value" for each attribute of the identity
 * and then for each setting, followed by the spec. It covers what the file holds, and not what this
 * build knows, so it stays right when settings are added. */
#include "io/h5.h"
#include "io/memory.h"

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

/* first_index is not here, since it is compared with the rows' own index. */
static const char *const identity_names[] = {"format", "points", "points_hash",
                                             "shard",  "shards", "solver_revision"};

static void add_text(uLong *crc, const char *text) {
    *crc = crc32_z(*crc, (const Bytef *)text, strlen(text));
}

static herr_t add_attribute(hid_t object, const char *name, const H5A_info_t *info, void *crc) {
    (void)info;
    double number = 0;
    char *text = dw_h5_get_text(object, name);
    if (!text && !dw_h5_get_real(object, name, &number))
        return 0;
    char *line =
        text ? dw_must_format("%s=%s\n", name, text) : dw_must_format("%s=%.17g\n", name, number);
    add_text(crc, line);
    free(line);
    free(text);
    return 0;
}

static int64_t heading_checksum(hid_t file) {
    uLong crc = 0;
    for (size_t i = 0; i < sizeof identity_names / sizeof *identity_names; i++)
        (void)add_attribute(file, identity_names[i], NULL, &crc);
    (void)H5Aiterate_by_name(file, "settings", H5_INDEX_NAME, H5_ITER_INC, NULL, add_attribute,
                             &crc, H5P_DEFAULT);
    char *spec = dw_h5_get_document(file, "spec");
    add_text(&crc, spec ? spec : "");
    free(spec);
    return (int64_t)crc;
}

bool dw_h5_put_heading_checksum(hid_t file) {
    const hid_t group = dw_h5_group(file, DW_H5_CHECKSUMS);
    const bool ok = dw_h5_put_integer(group, "heading", heading_checksum(file));
    dw_h5_release(group);
    return ok;
}

bool dw_h5_has_checksums(hid_t file) {
    return H5Lexists(file, DW_H5_CHECKSUMS, H5P_DEFAULT) != 0;
}

bool dw_h5_heading_is_intact(hid_t file) {
    const hid_t group = H5Gopen2(file, DW_H5_CHECKSUMS, H5P_DEFAULT);
    int64_t stored = 0;
    const bool found = dw_h5_get_integer(group, "heading", &stored);
    dw_h5_release(group);
    return found && stored == heading_checksum(file);
}
