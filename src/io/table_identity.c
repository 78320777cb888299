/* The attributes that say which survey, and which shard of it, a table holds. */
#include "io/h5.h"
#include "io/table_parts.h"

#include <inttypes.h>
#include <stdlib.h>

bool dw_table_put_identity(hid_t file, const dw_identity *identity) {
    char hash[17];
    (void)snprintf(hash, sizeof hash, "%016" PRIx64, identity->points_hash);
    return dw_h5_put_integer(file, "points", (int64_t)identity->points) &&
           dw_h5_put_text(file, "points_hash", hash) &&
           dw_h5_put_integer(file, "solver_revision", identity->revision) &&
           dw_h5_put_integer(file, "shard", identity->shard) &&
           dw_h5_put_integer(file, "shards", identity->shards) &&
           dw_h5_put_integer(file, "first_index", (int64_t)identity->first) &&
           dw_h5_put_fields(file, "settings", DW_SETTING_FIELDS, &identity->settings);
}

/* An absent number becomes -1, which no valid identity has. */
static int64_t get_number(hid_t file, const char *name, int64_t most) {
    int64_t value = 0;
    return dw_h5_get_integer(file, name, &value) && value >= 0 && value <= most ? value : -1;
}

bool dw_table_get_identity(hid_t file, uint64_t rows, dw_identity *identity) {
    char *hash = dw_h5_get_text(file, "points_hash");
    if (!hash)
        return false;
    *identity = (dw_identity){
        .points = (uint64_t)get_number(file, "points", INT64_MAX),
        .points_hash = strtoull(hash, NULL, 16),
        .first = (uint64_t)get_number(file, "first_index", INT64_MAX),
        .rows = rows,
        .shard = (int32_t)get_number(file, "shard", INT32_MAX),
        .shards = (int32_t)get_number(file, "shards", INT32_MAX),
        .revision = (int32_t)get_number(file, "solver_revision", INT32_MAX),
        .settings = identity->settings,
    };
    free(hash);
    return dw_identity_is_valid(identity) && (identity->shards > 1 || rows == identity->points);
}
