/* The units in an ECSV file (astropy's APE 6). Its first lines are YAML behind "# ", and their key
 * `datatype` lists the columns in order. */
#ifndef DW_SURVEY_SPEC_ECSV_H
#define DW_SURVEY_SPEC_ECSV_H

#include "text/text_table.h"

/* For dw_text_schema. */
bool dw_take_ecsv_units(dw_text_table *table);

#endif
