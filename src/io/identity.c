#include "io/identity.h"

#include "io/columns.h"
#include "text/message.h"

#include <inttypes.h>

bool dw_identity_is_valid(const dw_identity *identity) {
    const dw_field *field = NULL;
    for (size_t i = 0; (field = dw_fields(DW_SETTING_FIELDS, i)); i++)
        if (dw_field_check(field, dw_field_get(field, &identity->settings), NULL) != DW_SUCCESS)
            return false;
    return identity->points <= INT64_MAX && identity->first <= identity->points &&
           identity->rows <= identity->points - identity->first && identity->shard >= 0 &&
           identity->shard < identity->shards && identity->shards <= DW_MAX_SHARDS;
}

/* This is compared first, because it also changes the points' hash and several defaults. */
static bool same_dimensions(const dw_identity *found, const dw_identity *wanted, dw_message *why) {
    return found->settings.dimensions == wanted->settings.dimensions ||
           dw_explain(why, "it has %d dimensions, not %d", found->settings.dimensions,
                      wanted->settings.dimensions);
}

bool dw_identity_same_model(const dw_identity *found, const dw_identity *wanted, dw_message *why) {
    if (!same_dimensions(found, wanted, why))
        return false;
    const dw_field *field = NULL;
    for (size_t i = 0; (field = dw_fields(DW_SETTING_FIELDS, i)); i++)
        if (dw_field_get(field, &found->settings) != dw_field_get(field, &wanted->settings))
            return dw_explain(why, "its %s is %s, not %s", field->name,
                              dw_value_text(field, &found->settings).text,
                              dw_value_text(field, &wanted->settings).text);
    if (found->disk_table != wanted->disk_table)
        return dw_explain(why, "its disk table has other values");
    if (found->revision != wanted->revision)
        return dw_explain(why, "it comes from another version of the solver (revision %d, not %d)",
                          found->revision, wanted->revision);
    return true;
}

bool dw_identity_same_survey(const dw_identity *found, const dw_identity *wanted, dw_message *why) {
    if (!same_dimensions(found, wanted, why))
        return false;
    if (found->points != wanted->points)
        return dw_explain(why, "it has %" PRIu64 " points, not %" PRIu64, found->points,
                          wanted->points);
    if (found->points_hash != wanted->points_hash)
        return dw_explain(why, "its points have other parameters");
    return dw_identity_same_model(found, wanted, why);
}

bool dw_identity_same_shard(const dw_identity *found, const dw_identity *wanted, dw_message *why) {
    if (!dw_identity_same_survey(found, wanted, why))
        return false;
    if (found->shard != wanted->shard || found->shards != wanted->shards)
        return dw_explain(why, "it is shard %d/%d, not %d/%d", found->shard, found->shards,
                          wanted->shard, wanted->shards);
    if (found->first != wanted->first || found->rows != wanted->rows)
        return dw_explain(why, "another version of diskwake has cut its shards elsewhere");
    return true;
}
