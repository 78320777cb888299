/* What all our HDF5 files share: how they are created, and their attributes. Each part below uses
 * only those above it. None of this is collective or needs MPI to be started. */
#ifndef DW_IO_H5_H
#define DW_IO_H5_H

#include "io/axes.h"
#include "io/disk_rows.h"
#include "io/files.h"
#include "io/identity.h"

#include <diskwake/fields.h>
#include <hdf5.h>
#include <stdint.h>

/* h5.c */

/* A file access list with our choices, for the caller to close. The first call also stops HDF5
 * from printing errors and from locking files. */
hid_t dw_h5_access(void);

/* Closes a group, dataset, type or the like. A negative id is passed over. */
void dw_h5_release(hid_t id);

/* A new group. */
hid_t dw_h5_group(hid_t parent, const char *name);

/* A new one-dimensional dataset. Its space in the file is set aside at once, but not written. */
hid_t dw_h5_list(hid_t parent, const char *name, hid_t type, hsize_t count);

/* Attributes. Text is UTF-8. */
bool dw_h5_put_integer(hid_t object, const char *name, int64_t value);
bool dw_h5_put_real(hid_t object, const char *name, double value);
bool dw_h5_put_text(hid_t object, const char *name, const char *text);
bool dw_h5_put_texts(hid_t object, const char *name, const char *const *texts, size_t count);
bool dw_h5_get_integer(hid_t object, const char *name, int64_t *value);
bool dw_h5_get_real(hid_t object, const char *name, double *value);
char *dw_h5_get_text(hid_t object, const char *name); /* the caller frees it; NULL if absent */

/* A new group with an attribute for each member of *record, and back. A choice is stored by name.
 * A member without an attribute keeps its value. */
bool dw_h5_put_fields(hid_t file, const char *group, dw_table table, const void *record);
bool dw_h5_get_fields(hid_t file, const char *group, dw_table table, void *record);

/* Copies the single texts and integers among the attributes of the group `name` in the file `from`
 * to `group`. It leaves out those that `group` has already, and those that cannot be read. */
void dw_h5_copy_attributes(hid_t from, const char *name, hid_t group);

/* A dataset that holds one text of any length. */
bool dw_h5_put_document(hid_t file, const char *name, const char *text);
char *dw_h5_get_document(hid_t file, const char *name);

/* h5_file.c */

/* Creates `path` with the attributes `format` and `format_version`, after checking that the disk
 * has room for them and `bytes` more. Negative on failure. */
hid_t dw_h5_create(const char *path, const char *format, int version, uint64_t bytes,
                   dw_error *error);

/* Opens `path` as *file for reading, if it holds `format` of this version or an older one and its
 * trailer is not broken. Otherwise *file is negative, and *error explains the fault. */
dw_file_fault dw_h5_open(hid_t *file, const char *path, const char *format, int version,
                         dw_error *error);

/* h5_metadata.c */

/* The attributes that say which survey, and which shard of it, a table holds. */
bool dw_h5_put_identity(hid_t file, const dw_identity *identity);

/* Gets all but the settings, which *identity holds already. Fails unless the whole makes sense for
 * a table of `rows` rows. */
bool dw_h5_get_identity(hid_t file, uint64_t rows, dw_identity *identity);

/* The group /axes, with an attribute for the cases and one for each input. */
bool dw_h5_put_axes(hid_t file, const dw_axes *axes);

#define DW_H5_CHECKSUMS "checksums"

/* Makes the group /checksums with the checksum of the identity, settings and spec, which must be
 * written already. */
bool dw_h5_put_metadata_checksum(hid_t file);

/* Whether there is a group /checksums. Files of the first release have none. */
bool dw_h5_has_checksums(hid_t file);

/* Whether those three match it, in a file that has checksums. */
bool dw_h5_metadata_is_intact(hid_t file);

/* Writes /disk_table and its checksum, unless there are no rows. /checksums must exist. */
bool dw_h5_put_disk_table(hid_t file, const dw_disk_rows *disk);

/* False if it is missing, or does not match its checksum. Free *disk whatever the answer. */
bool dw_h5_get_disk_table(hid_t file, dw_disk_rows *disk);

/* The group /provenance: this build, its libraries, the time, dw_solver_simd and the ranks. */
bool dw_h5_put_provenance(hid_t file, int simd, int ranks);

/* The same group, copied from one of the `shards` files that were merged into this one. */
bool dw_h5_merge_provenance(hid_t file, hid_t shard, int shards);

#endif
