/* The tables of parameters, settings and columns.
 *
 * To add one, append a member to its struct in diskwake.h, and a line to the end of its table here.
 * Specs, options, tables, journals, CSV and Python then carry it. A real column is NaN in every row
 * in which no kind of problem sets it. A parameter is a double. A parameter or setting needs a
 * default that means the model as it was without it: older files and programs get that default, and
 * a survey that keeps it keeps its identity. That is NaN if only a new model reads the parameter.
 *
 * A struct's size tells which members a caller knows. So a released struct must not end in padding
 * that a later member could fill: end it with an unused int, as dw_mode does. */
#include "physics/number.h"
#include "solver/api/first_release.h"
#include "solver/eccentric/cost.h"
#include "solver/message.h"
#include "solver/sum/summation.h"

#include <diskwake/fields.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define NAMES(...)                                                                                 \
    (const char *const[]) {                                                                        \
        __VA_ARGS__, NULL                                                                          \
    }
#define ENTRY(record, member, section, type, unit, meaning, ...)                                   \
    { #member, section, type, offsetof(record, member), unit, meaning, __VA_ARGS__ }
#define FIELD(...) ENTRY(__VA_ARGS__, .only_in_2d = 0)
#define PARAMETER(member, unit, fallback, min, max, meaning)                                       \
    FIELD(dw_disk, member, "", DW_REAL, unit, meaning, fallback, min, max, NULL, NULL)
#define NUMBER(section, member, type, fallback, min, max, meaning)                                 \
    FIELD(dw_settings, member, section, type, "", meaning, fallback, min, max, NULL, NULL)
#define CHOICE(section, member, last, names, meaning)                                              \
    FIELD(dw_settings, member, section, DW_CHOICE, "", meaning, 0, 0, last, names, NULL)
#define COLUMN(record, member, type, unit, meaning)                                                \
    FIELD(record, member, "", type, unit, meaning, NAN, -INFINITY, INFINITY, NULL, NULL)
#define TORQUE(record, member, meaning) COLUMN(record, member, DW_REAL, "Gamma0", meaning)
#define COLUMN_IN_2D(record, member, type, unit, meaning)                                          \
    ENTRY(record, member, "", type, unit, meaning, NAN, -INFINITY, INFINITY, .only_in_2d = 1)
#define TORQUE_IN_2D(record, member, meaning)                                                      \
    COLUMN_IN_2D(record, member, DW_REAL, "Gamma0", meaning)
#define COUNT(array) (sizeof(array) / sizeof *(array))
#define LAST_OF(names) ((int)COUNT(names) - 2) /* the last index before the NULL */

#define LAST_MODE 1e7
#define RATE_UNIT "Gamma0 / (mu a^2 Omega)"

#define MODEL(name) #name,
static const char *const background_names[] = {
#include "physics/background/list.def"
    NULL};
static const char *const field_names[] = {
#include "physics/field/list.def"
    NULL};
static const char *const gas_names[] = {
#include "physics/gas/list.def"
    NULL};
#undef MODEL

static const dw_field disk_fields[] = {
    PARAMETER(a, "M", NAN, 1, 1e10,
              "orbital radius of the secondary; for e > 0, the mean of the apsides"),
    PARAMETER(chi, "", NAN, -0.9999, 0.9999, "spin of the primary; negative is retrograde"),
    PARAMETER(h0, "", NAN, DW_THINNEST, DW_THICKEST, "aspect ratio of the disk at the orbit"),
    PARAMETER(p, "", NAN, -10, 10, "the surface density is proportional to r^-p"),
    PARAMETER(q, "", NAN, -3, 5, "the squared sound speed is proportional to r^-q"),
    ENTRY(dw_disk, b, "", DW_REAL, "", "softening length in scale heights, or matched",
          DW_DEFAULT_SOFTENING, 0.05, 2, .only_in_2d = 1),
    PARAMETER(mdot, "", NAN, 1e-6, 1e4,
              "accretion rate Mdot c^2 / L_Edd of alpha_disk and beta_disk, in place of h0"),
    PARAMETER(e, "", 0, 0, 0.9, "eccentricity: the orbit runs from a (1 - e) to a (1 + e)"),
    PARAMETER(beta_cool, "", NAN, 1e-4, 1e6,
              "cooling time in units of 1 / Omega; it implies thermodynamics cooling"),
};

static const dw_field setting_fields[] = {
    CHOICE("model", gravity, DW_NEWTONIAN, NAMES("kerr", "newtonian"), "theory of gravity"),
    CHOICE("model", field, LAST_OF(field_names), field_names,
           "approximation to the secondary's field; covariant is right to one order more"),
    CHOICE("model", thermodynamics, LAST_OF(gas_names), gas_names,
           "how the gas responds to compression"),
    NUMBER("model", gamma, DW_REAL, 1, 1, 3, "adiabatic index"),
    CHOICE("solver", method, DW_ASYMPTOTIC, NAMES("spectral", "midpoint", "asymptotic"),
           "the fast sum, the paper's, or a sum and its supersonic limit"),
    CHOICE(
        "solver", boundary, DW_OPEN, NAMES("radiative", "paper", "open"),
        "outgoing waves, the paper's eigenvector condition, or an inner end that never reflects"),
    NUMBER("solver", tolerance, DW_REAL, 1e-6, 1e-9, 1e-2,
           "|error| <= tolerance * max(1, |torque|)"),
    NUMBER("solver", m_min, DW_INTEGER, 1, 1, LAST_MODE, "first azimuthal mode"),
    NUMBER("solver", m_max, DW_AUTO_INTEGER, 0, 1, LAST_MODE,
           "last azimuthal mode; auto chooses it from the tolerance"),
    NUMBER("solver", pole_displacement, DW_REAL, 1e-5, 1e-9, 1e-1,
           "midpoint: Landau damping divided by the orbital frequency"),
    NUMBER("solver", n_wkb, DW_INTEGER, 240, 2, 1e4, "midpoint: cells per radian of wave phase"),
    NUMBER("solver", n_corotation, DW_INTEGER, 2400, 20, 1e6,
           "midpoint: points in the core of the grid"),
    NUMBER("solver", path_height, DW_REAL, 1, 0.01, 2,
           "spectral: scales the path's distance from corotation, as a check"),
    NUMBER("solver", wave_zone, DW_REAL, 1, 1, 10,
           "scales the wave phase at the radiative boundaries, as a check"),
    CHOICE("solver", simd, DW_SIMD_AVX512, NAMES("auto", "portable", "scalar", "avx2", "avx512"),
           "vector instructions; auto takes the widest that this CPU has"),
    NUMBER("output", modes, DW_BOOLEAN, 0, 0, 1, "solve and store every mode"),
    CHOICE("model", background, LAST_OF(background_names), background_names,
           "radial profiles of the density and the sound speed"),
    NUMBER(
        "model", dimensions, DW_INTEGER, 2, 2, 3,
        "2 for a flat disk and a softened field, or 3 for a disk with thickness and no softening"),
};

static const dw_field result_fields[] = {
    TORQUE(dw_result, torque, "net torque on the disk; positive drives the secondary inward"),
    TORQUE_IN_2D(dw_result, torque_lindblad, "torque_inner + torque_outer"),
    TORQUE_IN_2D(dw_result, torque_corotation, "torque - torque_lindblad"),
    TORQUE_IN_2D(dw_result, torque_inner, "Lindblad torque on the disk inside corotation"),
    TORQUE_IN_2D(dw_result, torque_outer, "Lindblad torque on the disk outside corotation"),
    TORQUE(dw_result, torque_error, "estimated numerical error of torque, including omitted modes"),
    TORQUE_IN_2D(dw_result, torque_pressureless,
                 "Lindblad torque on a pressureless disk, cut off at m45_lindblad"),
    COLUMN(dw_result, m95, DW_INTEGER, "", "first m at which 95% of torque is reached"),
    COLUMN_IN_2D(dw_result, m45_lindblad, DW_INTEGER, "",
                 "first m at which 45% of torque_lindblad is reached"),
    COLUMN(dw_result, modes, DW_INTEGER, "",
           "number of modes summed; in three dimensions, of those that matter"),
    COLUMN(dw_result, r_isco, DW_REAL, "M", "inner edge: the ISCO, or 0.05 a in Newtonian gravity"),
    COLUMN(dw_result, r_corotation, DW_REAL, "M",
           "radius at which the gas has the secondary's orbital frequency"),
    FIELD(
        dw_result, status, "", DW_CHOICE, "", "whether the torques can be used", NAN, 0,
        DW_TOO_MANY_MODES,
        NAMES("ok", "not_converged", "inside_isco", "no_equilibrium", "outside_table", "too_thin",
              "too_thick", "too_many_modes"),
        NAMES(
            "",
            "the values are stored, but miss the tolerance, or 10% with the flag supersonic: check "
            "torque_error, and raise tolerance or m_max, or sum every mode with method spectral",
            "the periapsis or corotation is at or inside the inner edge, as for every orbit past "
            "the separatrix: raise a, or lower e",
            "at some radius the pressure force exceeds gravity, or the sound speed exceeds c: "
            "lower h0, p, q or mdot, or in two dimensions try boundary: open",
            "the orbit lies outside the radii of the disk's table: extend the table",
            "the disk's own aspect ratio at the orbit is below " DW_STRING(DW_THINNEST) ": see h0",
            "the disk's own aspect ratio at the orbit is above " DW_STRING(DW_THICKEST) ": see h0",
            "the eccentric orbit needs over " DW_STRING(DW_MOST_ORBIT_MODES) " modes or " DW_STRING(
                DW_MOST_ORBIT_GIGABYTES) " GB: choose method asymptotic, without modes, m_min or "
                                         "m_max")),
    FIELD(
        dw_result, flags, "", DW_FLAGS, "", "warnings that the physical model may not apply", NAN,
        0, 2 * DW_SUPERSONIC - 1,
        NAMES("near_isco", "far_field", "inner_boundary", "table_smoothing", "table_edge",
              "near_corotation", "damping_near_isco", "wide_warp", "supersonic"),
        NAMES("the periapsis is within two scale heights of the ISCO (six in three dimensions), "
              "so the torque depends on the inner boundary: do not rely on it",
              "modes 1 to 3 depend on the secondary's field at large distances: in two "
              "dimensions, compare with field: tetrad",
              "the torque depends on how the disk ends inside the orbit: compare boundary: "
              "radiative with open, or do not rely on it",
              "the table is too rough or too coarse near the orbit to fix the torque: see "
              "torque_error",
              "the torque depends on how the table is continued past its ends: extend the table",
              "the gas next to the secondary, which the model treats roughly, may change the "
              "torque by over a tenth: allow for torque_model_error",
              "the ISCO is too near for local rates: do not rely on e_damping and i_damping; the "
              "torque is not affected",
              "the warp that an inclined orbit raises spreads over the disk: allow for more than "
              "10% on i_damping; the torque is not affected",
              "the rates come partly from the supersonic limit, and not from a full sum of modes: "
              "allow for torque_error")),
    COLUMN(dw_result, power, DW_REAL, "Gamma0 Omega", "power given to the disk"),
    TORQUE(dw_result, radial, "rate at which the orbit loses radial action"),
    COLUMN(dw_result, a_rate, DW_REAL, RATE_UNIT, "d ln a / dt"),
    COLUMN(dw_result, e_rate, DW_REAL, RATE_UNIT, "d ln e / dt; NaN for a circular orbit"),
    COLUMN(dw_result, e_damping, DW_REAL, RATE_UNIT,
           "d ln e / dt for a small e; only in three dimensions and locally isothermal gas"),
    COLUMN(dw_result, i_damping, DW_REAL, RATE_UNIT,
           "d ln i / dt for a small inclination; only where there is an e_damping"),
    TORQUE(dw_result, torque_model_error,
           "size of the error of the three-dimensional model itself; NaN in two dimensions"),
};

static const dw_field mode_fields[] = {
    COLUMN(dw_mode, m, DW_INTEGER, "", "azimuthal mode number"),
    TORQUE(dw_mode, torque, "net torque of this mode on the disk"),
    TORQUE_IN_2D(dw_mode, torque_inner, "Lindblad torque of this mode inside corotation"),
    TORQUE_IN_2D(dw_mode, torque_outer, "Lindblad torque of this mode outside corotation"),
    TORQUE(dw_mode, torque_error, "estimated numerical error of torque"),
    COLUMN(dw_mode, n, DW_INTEGER, "", "radial harmonic: the frequency is m Omega_phi + n Omega_r"),
    COLUMN(dw_mode, power, DW_REAL, "Gamma0 Omega", "power that this mode gives to the disk"),
    TORQUE(dw_mode, radial, "rate at which this mode takes radial action from the orbit"),
    TORQUE(dw_mode, radial_error, "estimated numerical error of radial"),
};

_Static_assert(COUNT(disk_fields) * sizeof(double) == sizeof(dw_disk),
               "each member of dw_disk is a double, and has a line in disk_fields");

/* A survey's columns keep their places from release to release: the parameters and then the results
 * of the first release, then those that the next release added, and so on. This returns the table
 * that holds column *index, and turns *index into its place there. */
static dw_table locate_column(size_t *index) {
    static const struct {
        size_t parameters, results;
    } releases[] = {
        {DW_FIRST_PARAMETERS, DW_FIRST_RESULTS},
        {8, 18},
        /* A release that adds columns puts its totals here. */
        {COUNT(disk_fields), COUNT(result_fields)},
    };
    size_t earlier_results = 0;
    for (size_t i = 0; i < COUNT(releases); i++) {
        if (*index < releases[i].parameters + earlier_results) {
            *index -= earlier_results;
            return DW_DISK_FIELDS;
        }
        if (*index < releases[i].parameters + releases[i].results) {
            *index -= releases[i].parameters;
            return DW_RESULT_FIELDS;
        }
        earlier_results = releases[i].results;
    }
    return DW_RESULT_FIELDS; /* past its end */
}

const dw_field *dw_fields_sized(dw_table table, size_t index, size_t disk_size,
                                size_t settings_size, size_t result_size, size_t mode_size) {
    const struct {
        const dw_field *fields;
        size_t count, record_size;
    } tables[] = {
        [DW_DISK_FIELDS] = {disk_fields, COUNT(disk_fields), disk_size},
        [DW_SETTING_FIELDS] = {setting_fields, COUNT(setting_fields), settings_size},
        [DW_RESULT_FIELDS] = {result_fields, COUNT(result_fields), result_size},
        [DW_MODE_FIELDS] = {mode_fields, COUNT(mode_fields), mode_size},
    };
    if (table == DW_ROW_FIELDS)
        table = locate_column(&index);
    if ((size_t)table >= COUNT(tables) || index >= tables[table].count)
        return NULL;
    const dw_field *field = &tables[table].fields[index];
    return field->offset < tables[table].record_size ? field : NULL;
}

const dw_field *dw_field_named_sized(dw_table table, const char *name, size_t disk_size,
                                     size_t settings_size, size_t result_size, size_t mode_size) {
    for (size_t i = 0;; i++) {
        const dw_field *field =
            dw_fields_sized(table, i, disk_size, settings_size, result_size, mode_size);
        if (!field || strcmp(field->name, name) == 0)
            return field;
    }
}

const dw_field *(dw_fields)(dw_table table, size_t index) {
    return dw_fields_sized(table, index, DW_FIRST_DISK_BYTES, DW_FIRST_SETTINGS_BYTES,
                           DW_FIRST_RESULT_BYTES, DW_FIRST_MODE_BYTES);
}

const dw_field *(dw_field_named)(dw_table table, const char *name) {
    return dw_field_named_sized(table, name, DW_FIRST_DISK_BYTES, DW_FIRST_SETTINGS_BYTES,
                                DW_FIRST_RESULT_BYTES, DW_FIRST_MODE_BYTES);
}

double dw_field_get(const dw_field *field, const void *record) {
    const void *member = (const char *)record + field->offset;
    return field->type == DW_REAL ? *(const double *)member : *(const int *)member;
}

void dw_field_set(const dw_field *field, void *record, double value) {
    void *member = (char *)record + field->offset;
    if (field->type == DW_REAL)
        *(double *)member = value;
    else
        *(int *)member = (int)value;
}

dw_code dw_field_check(const dw_field *field, double value, dw_message *why) {
    const int whole = field->type != DW_REAL;
    if (field->type == DW_AUTO_INTEGER && value == 0)
        return DW_SUCCESS;
    if (value >= field->min && value <= field->max && (!whole || value == floor(value)))
        return DW_SUCCESS;
    /* Fifteen digits could round the value to the limit itself. */
    char text[32];
    (void)snprintf(text, sizeof text, "%.15g", value);
    if (strtod(text, NULL) != value)
        (void)snprintf(text, sizeof text, "%.17g", value);
    return dw_bad_input(why, "%s = %s is past its limits: give a %snumber from %g to %g",
                        field->name, text, whole ? "whole " : "", field->min, field->max);
}
