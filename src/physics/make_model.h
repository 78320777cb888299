/* Makes the dw_model of a disk, from the background, the gas law and the field that the settings
 * name. */
#ifndef DW_PHYSICS_MAKE_MODEL_H
#define DW_PHYSICS_MAKE_MODEL_H

#include "physics/model.h"

bool dw_has_gas_along_orbit(const dw_model *model);

/* `table` is read only by a background that needs one. Where there is no gas at the orbit, the
 * model must not be solved. */
dw_model dw_model_of(const dw_disk *disk, const dw_settings *settings, const dw_disk_table *table,
                     bool has_thickness);

/* The least radius at which a mode's profile is given. Towards a cold edge the wavelength falls to
 * zero, so profiles stop short of it. */
double dw_first_profile_radius(const dw_model *model);

/* The same disk and orbit with another field. */
dw_model dw_model_with_field(const dw_model *model, int type);

/* And with another softening length. Its disk keeps its b. */
dw_model dw_model_with_softening(const dw_model *model, double softening);

#endif
