/* libdiskwake: the torque between a small black hole and the gas disk of a large one.
 *
 * Units: G = c = M = 1. Torques are on the disk, per unit coordinate time, in Gamma0 = Sigma a^4
 * Omega^2 (mu/M)^2 / h0^2. mu is the secondary's mass. A positive torque drives the secondary
 * inward.
 *
 * Threads: the library has no global state. Give each thread its own dw_solver.
 *
 * Growth: structs only ever gain members at their end. The calls below are macros that pass the
 * size the caller was compiled with to a function named *_sized, so old binaries keep working. */
#ifndef DISKWAKE_DISKWAKE_H
#define DISKWAKE_DISKWAKE_H

#include <stddef.h>

#define DW_API __attribute__((visibility("default")))

#ifdef __cplusplus
extern "C" {
#endif

/** What a call returns. A disk without a torque is no failure: see dw_result.status. */
typedef enum {
    DW_SUCCESS = 0,
    DW_BAD_INPUT, /**< a value is past its limit */
    DW_NO_MEMORY,
    DW_INTERRUPTED /**< the poll function asked to stop */
} dw_code;

enum { DW_KERR, DW_NEWTONIAN };
enum { DW_POWER_LAW, DW_ALPHA_DISK, DW_BETA_DISK, DW_TABLE };
enum { DW_COORDINATE, DW_TETRAD, DW_COVARIANT };
enum { DW_ADIABATIC, DW_LOCALLY_ISOTHERMAL, DW_COOLING };
enum { DW_SPECTRAL, DW_MIDPOINT, DW_ASYMPTOTIC };
enum { DW_RADIATIVE, DW_PAPER, DW_OPEN };
enum { DW_SIMD_AUTO, DW_SIMD_PORTABLE, DW_SIMD_SCALAR, DW_SIMD_AVX2, DW_SIMD_AVX512 };
enum {
    DW_OK,
    DW_NOT_CONVERGED, /* with any later status, a disk has no torque */
    DW_INSIDE_ISCO,
    DW_NO_EQUILIBRIUM,
    DW_OUTSIDE_TABLE,
    DW_TOO_THIN,
    DW_TOO_THICK,
    DW_TOO_MANY_MODES
};
enum {
    DW_NEAR_ISCO = 1,
    DW_FAR_FIELD = 2,
    DW_INNER_BOUNDARY = 4,
    DW_TABLE_SMOOTHING = 8,
    DW_TABLE_EDGE = 16,
    DW_NEAR_COROTATION = 32,
    DW_DAMPING_NEAR_ISCO = 64, /* this flag and the next concern only e_damping and i_damping */
    DW_WIDE_WARP = 128,
    DW_SUPERSONIC = 256
};

/** One disk and orbit. Limits and meanings are in dw_fields(DW_DISK_FIELDS). A member that the
 * background fixes or lacks is not read: mdot for a power law, p and q for the Novikov-Thorne
 * disks, and all of h0, p, q and mdot for a table. In three dimensions b is not read. */
typedef struct {
    double a;   /**< orbital radius in M; for e > 0, the mean of the apsides */
    double chi; /**< spin; negative for a retrograde orbit */
    double h0;  /**< aspect ratio at a */
    double p;   /**< the surface density goes as r^-p */
    double q;   /**< the squared sound speed goes as r^-q */
    double b;   /**< softening length over h0 a; DW_DEFAULT_SOFTENING is usual */
    /** Mdot c^2 / L_Edd, for DW_ALPHA_DISK and DW_BETA_DISK. Give this or h0, and leave the other
     * at 0 or NaN. If both are given, they must agree. */
    double mdot;
    double e; /**< eccentricity; above 0 it needs dw_settings_init_eccentric */
    /** The cooling time in units of 1 / Omega, for DW_COOLING. With another gas, leave it at 0 or
     * NaN. */
    double beta_cool;
} dw_disk;

#define DW_DEFAULT_SOFTENING 0.6

/** In place of b: the softening with which a flat disk damps a small eccentricity as fast as one in
 * three dimensions does. dw_complete_disk gives its value. */
#define DW_MATCHED_SOFTENING (-1e30)

/** Model and solver settings. Start from dw_settings_init; see dw_fields(DW_SETTING_FIELDS). */
typedef struct {
    int gravity;              /**< DW_KERR or DW_NEWTONIAN */
    int field;                /**< DW_COORDINATE, DW_TETRAD or DW_COVARIANT */
    int thermodynamics;       /**< DW_ADIABATIC, DW_LOCALLY_ISOTHERMAL or DW_COOLING */
    int method;               /**< DW_SPECTRAL, DW_MIDPOINT or DW_ASYMPTOTIC */
    int boundary;             /**< DW_RADIATIVE, DW_PAPER or DW_OPEN */
    int m_min;                /**< first mode */
    int m_max;                /**< last mode; 0 lets the tolerance decide */
    int n_wkb;                /**< midpoint: cells per radian of wave phase */
    int n_corotation;         /**< midpoint: points in the grid's core */
    int simd;                 /**< DW_SIMD_* */
    int modes;                /**< non-zero: solve and keep every mode, and sample none */
    int reserved;             /**< zero */
    double gamma;             /**< adiabatic index */
    double tolerance;         /**< |error| <= tolerance * max(1, |torque|) */
    double pole_displacement; /**< midpoint: Landau damping over the orbital frequency */
    double path_height;       /**< spectral: scales the detour round corotation */
    double wave_zone;         /**< scales the phase at which the radiative condition stands */
    int background;           /**< DW_POWER_LAW, DW_ALPHA_DISK, DW_BETA_DISK or DW_TABLE */
    int dimensions;           /**< 2 or 3; see dw_settings_init_3d */
} dw_settings;

/** The mode sum of one disk. Without a torque, the reals are NaN and the mode numbers 0. In three
 * dimensions, so are the Lindblad, corotation, one-sided and pressureless torques, and
 * m45_lindblad. Their sum has no end, and `modes` counts those that hold all but 0.5% of it.
 *
 * An eccentric orbit lacks the same members. Its torque_error / max(1, |torque|) also covers the
 * error over max(1, |value|) of power, radial, a_rate and e_rate. Its `modes` counts the m from 0,
 * or with settings.modes the pairs (m, n). With the flag DW_SUPERSONIC, `modes` and m95 are 0. */
typedef struct {
    double torque;
    double torque_lindblad;
    double torque_corotation;
    double torque_inner;
    double torque_outer;
    double torque_error;        /**< estimated error of torque, dropped modes included */
    double torque_pressureless; /**< dw_pressureless with m_max = m45_lindblad */
    double r_isco;              /**< inner edge of the disk */
    double r_corotation;
    int m95;          /**< first m at which 95% of torque is reached */
    int m45_lindblad; /**< first m at which 45% of torque_lindblad is reached */
    int modes;        /**< how many modes were summed, from m_min */
    int status;       /**< DW_OK, or one of the values that follow it */
    int flags;        /**< a sum of DW_NEAR_ISCO and the values that follow it */
    int reserved;
    double power;  /**< on the disk, in Gamma0 Omega, for the Omega of a circular orbit at a */
    double radial; /**< the rate at which the orbit loses radial action, in Gamma0 */
    double a_rate; /**< d ln a / dt, in Gamma0 / (mu a^2 Omega) */
    double e_rate; /**< d ln e / dt, in the same unit; NaN for a circular orbit */
    /** d ln e / dt and d ln i / dt of a small eccentricity and inclination, in the same unit. Only
     * locally isothermal gas in three dimensions has them. */
    double e_damping, i_damping;
    double torque_model_error; /**< in three dimensions: the size of the model's own error */
} dw_result;

/** One azimuthal mode. Its bits depend on the disk, the settings and m alone, except that the radii
 * given to dw_profiles change its path, and so its last digits.
 *
 * For an eccentric orbit it is one mode (m, n) of frequency m Omega_phi + n Omega_r, or the sum of
 * those over n, which has n = 0. Neither has one-sided torques. */
typedef struct {
    double torque;
    double torque_inner;
    double torque_outer;
    double torque_error; /**< estimated error of torque */
    int m;
    int reserved;
    double power, radial; /**< as in dw_result */
    double radial_error;  /**< estimated error of radial */
    int n;
    int spare;
} dw_mode;

/** One mode at one radius. A real field is the sum over m >= 1 of 2 Re(value exp(i m phi)), with
 * the secondary at phi = 0. */
typedef struct {
    double enthalpy[2];       /**< real and imaginary part of dp/w, in c^2 mu/M */
    double velocity[2];       /**< the same of du^r, in c mu/M */
    double torque_density;    /**< dT/dr in Gamma0/M */
    double torque_cumulative; /**< torque on all gas inside this radius, in Gamma0 */
    double flux;              /**< angular momentum flux F_J in Gamma0 */
    double flux_gradient;     /**< dF_J/dr in Gamma0/M */
} dw_sample;

/** Room for a message that says which value is wrong, and its limit. */
typedef struct {
    char text[256];
} dw_message;

/** Settings and reusable work space. */
typedef struct dw_solver dw_solver;

/** A tabulated disk, smoothed into one analytic profile. It never changes, so any number of solvers
 * and threads may share it. */
typedef struct dw_disk_table dw_disk_table;

/** What a table's `thickness` is: c_s in units of c, or c_s / (r Omega) like h0. */
enum { DW_SOUND_SPEED, DW_ASPECT_RATIO };

/** The library's version, such as "1.3.0". */
DW_API const char *dw_version(void);

/** Changes whenever the same input may give other bits. Stored work must not mix revisions. */
DW_API int dw_solver_revision(void);

/** Fills *settings with the defaults. */
#define dw_settings_init(settings) dw_settings_init_sized(settings, sizeof(dw_settings))
DW_API void dw_settings_init_sized(dw_settings *settings, size_t size);

/** The same for three dimensions: the covariant field, locally isothermal gas, and a tolerance of
 * 1e-2. For the polytrope, then set thermodynamics to DW_ADIABATIC, and gamma. */
#define dw_settings_init_3d(settings) dw_settings_init_3d_sized(settings, sizeof(dw_settings))
DW_API void dw_settings_init_3d_sized(dw_settings *settings, size_t size);

/** The same for eccentric orbits: the covariant field, and a tolerance of 1e-4. */
#define dw_settings_init_eccentric(settings)                                                       \
    dw_settings_init_eccentric_sized(settings, sizeof(dw_settings))
DW_API void dw_settings_init_eccentric_sized(dw_settings *settings, size_t size);

/** Makes *solver from a copy of *settings (NULL: the defaults). On failure *solver is NULL and
 * *why, which may be NULL, holds the reason. */
#define dw_solver_new(solver, settings, why)                                                       \
    dw_solver_new_sized(solver, settings, sizeof(dw_settings), why)
DW_API dw_code dw_solver_new_sized(dw_solver **solver, const dw_settings *settings, size_t size,
                                   dw_message *why);

/** Frees a solver; NULL is allowed. */
DW_API void dw_solver_free(dw_solver *solver);

/** Why the last call on this solver failed. */
DW_API const char *dw_solver_message(const dw_solver *solver);

/** The vector path in use: a DW_SIMD_* value other than DW_SIMD_AUTO. */
DW_API int dw_solver_simd(const dw_solver *solver);

/** Has the solver call poll(context) every few milliseconds at most, and usually far more often. A
 * non-zero answer ends the running call with DW_INTERRUPTED. poll may be NULL. */
DW_API void dw_solver_set_poll(dw_solver *solver, int (*poll)(void *), void *context);

/** Makes *table from rows of radius (in M, ascending or descending), surface density (in any unit)
 * and thickness. Rows at either end with a density or thickness of zero are left out. On failure
 * *table is NULL, *why holds the reason and the cure, and *bad_row is the index of the row at
 * fault, or `rows` if there is no single one. bad_row and why may be NULL. */
DW_API dw_code dw_disk_table_new(dw_disk_table **table, size_t rows, const double *r,
                                 const double *surface_density, const double *thickness,
                                 int thickness_is, size_t *bad_row, dw_message *why);

/** Frees a table; NULL is allowed. */
DW_API void dw_disk_table_free(dw_disk_table *table);

/** Lends a table to a solver whose background is DW_TABLE. It must outlive its use. */
DW_API void dw_solver_set_table(dw_solver *solver, const dw_disk_table *table);

/** Sets h0, p, q and mdot of *disk to their values at the orbit: NaN where the background lacks
 * them, or has no gas. It sets b to NaN in three dimensions, and to its value if it is
 * DW_MATCHED_SOFTENING. It solves nothing and checks no limit,
 * so it can trace a whole profile. The completed disk has the same torque, bit for bit.
 *
 * If surface_density is not NULL, it receives that at the orbit. A table's is smoothed, and in the
 * table's unit. Those of DW_ALPHA_DISK and DW_BETA_DISK tend to a^1.5 and a^-0.6 far out. A power
 * law's is 1. */
#define dw_complete_disk(solver, disk, surface_density)                                            \
    dw_complete_disk_sized(solver, disk, sizeof(dw_disk), surface_density)
DW_API void dw_complete_disk_sized(const dw_solver *solver, dw_disk *disk, size_t disk_size,
                                   double *surface_density);

/** Finds, without solving a mode, whether *disk has a torque. *status is DW_OK if so, and otherwise
 * the status that dw_torque gives. *why, which may be NULL, receives its name and its cure. */
#define dw_disk_status(solver, disk, status, why)                                                  \
    dw_disk_status_sized(solver, disk, sizeof(dw_disk), status, why)
DW_API dw_code dw_disk_status_sized(dw_solver *solver, const dw_disk *disk, size_t disk_size,
                                    int *status, dw_message *why);

/** Sums the modes of *disk into *result. It is DW_BAD_INPUT if m_min or m_max asks for more than a
 * few seconds of work on modes that are too high to have a torque. */
#define dw_torque(solver, disk, result) dw_torque_batch(solver, disk, 1, result)

/** The same for disks[0..count) into results[0..count). All disks are checked before any work. */
#define dw_torque_batch(solver, disks, count, results)                                             \
    dw_torque_batch_sized(solver, disks, sizeof(dw_disk), count, results, sizeof(dw_result))
DW_API dw_code dw_torque_batch_sized(dw_solver *solver, const dw_disk *disks, size_t disk_size,
                                     size_t count, dw_result *results, size_t result_size);

/** Copies up to `capacity` modes of the disk last summed into `modes`, in order of m and n, and
 * returns how many there are: result.modes if settings.modes is set, and otherwise 0. */
#define dw_summed_modes(solver, modes, capacity)                                                   \
    dw_summed_modes_sized(solver, modes, sizeof(dw_mode), capacity)
DW_API size_t dw_summed_modes_sized(const dw_solver *solver, dw_mode *modes, size_t mode_size,
                                    size_t capacity);

/** Solves the modes m[0..count) of *disk into modes[0..count). Ascending m is fastest. A disk
 * without a torque gives NaN, and dw_disk_status says why. For an eccentric orbit each is the sum
 * over n, and m may be 0. A request that is too large is DW_BAD_INPUT: see dw_modes_cost. */
#define dw_modes(solver, disk, m, count, modes)                                                    \
    dw_modes_sized(solver, disk, sizeof(dw_disk), m, count, modes, sizeof(dw_mode))
DW_API dw_code dw_modes_sized(dw_solver *solver, const dw_disk *disk, size_t disk_size,
                              const int *m, size_t count, dw_mode *modes, size_t mode_size);

/** After dw_modes on an eccentric orbit with settings.modes set: copies up to `capacity` of the
 * modes (m, n) that make up its sums into `modes`, and returns how many there are. They are in the
 * order of that call's m, and then ascend in n. In any other case it returns 0. */
#define dw_mode_terms(solver, modes, capacity)                                                     \
    dw_mode_terms_sized(solver, modes, sizeof(dw_mode), capacity)
DW_API size_t dw_mode_terms_sized(const dw_solver *solver, dw_mode *modes, size_t mode_size,
                                  size_t capacity);

/** Like dw_modes, and also gives mode i at radii[j] in samples[i * radius_count + j]. The radii
 * ascend and lie between the disk's inner edge and 5 a. Three dimensions and eccentric orbits have
 * no profiles. */
#define dw_profiles(solver, disk, m, count, radii, radius_count, modes, samples)                   \
    dw_profiles_sized(solver, disk, sizeof(dw_disk), m, count, radii, radius_count, modes,         \
                      sizeof(dw_mode), samples, sizeof(dw_sample))
DW_API dw_code dw_profiles_sized(dw_solver *solver, const dw_disk *disk, size_t disk_size,
                                 const int *m, size_t count, const double *radii,
                                 size_t radius_count, dw_mode *modes, size_t mode_size,
                                 dw_sample *samples, size_t sample_size);

/** To share one disk among processes: finds the ascending modes that its sum begins with, and
 * writes up to `capacity` of them to m. *count is how many there are in all (0 for a disk without
 * a torque). Solve them anywhere with dw_modes, then call dw_torque_given. They are nearly all the
 * work of a usual disk. In three dimensions there are none. */
#define dw_planned_modes(solver, disk, m, capacity, count)                                         \
    dw_planned_modes_sized(solver, disk, sizeof(dw_disk), m, capacity, count)
DW_API dw_code dw_planned_modes_sized(dw_solver *solver, const dw_disk *disk, size_t disk_size,
                                      int *m, size_t capacity, size_t *count);

/** dw_torque, bit for bit, without solving known[0..count) again. They are any modes of this disk
 * and these settings, in ascending order of m. For an eccentric orbit they are those of dw_modes,
 * or with settings.modes those of dw_mode_terms. */
#define dw_torque_given(solver, disk, known, count, result)                                        \
    dw_torque_given_sized(solver, disk, sizeof(dw_disk), known, sizeof(dw_mode), count, result,    \
                          sizeof(dw_result))
DW_API dw_code dw_torque_given_sized(dw_solver *solver, const dw_disk *disk, size_t disk_size,
                                     const dw_mode *known, size_t mode_size, size_t count,
                                     dw_result *result, size_t result_size);

/** A guess, from a closed formula, of the core seconds that dw_torque takes on *disk. If `modes` is
 * not NULL it receives a guess of the number of modes that are summed, which is 0 without a torque.
 */
#define dw_cost(solver, disk, modes) dw_cost_sized(solver, disk, sizeof(dw_disk), modes)
DW_API double dw_cost_sized(const dw_solver *solver, const dw_disk *disk, size_t disk_size,
                            double *modes);

/** The same guess for dw_profiles with these arguments, or for dw_modes if radius_count is 0. It
 * refuses what they refuse. That includes more than a few seconds of work on modes that are too
 * high to have a torque, and a single mode that needs too much memory. */
#define dw_modes_cost(solver, disk, m, count, radii, radius_count, seconds)                        \
    dw_modes_cost_sized(solver, disk, sizeof(dw_disk), m, count, radii, radius_count, seconds)
DW_API dw_code dw_modes_cost_sized(dw_solver *solver, const dw_disk *disk, size_t disk_size,
                                   const int *m, size_t count, const double *radii,
                                   size_t radius_count, double *seconds);

/** Radius in M of the innermost stable circular orbit for spin chi. */
DW_API double dw_isco(double chi);

/** Lindblad torque in Gamma0 on a pressureless disk, cut off at m_max (Hegade, Gammie & Yunes,
 * arXiv:2510.03564). The other arguments are those of dw_disk. NaN at or inside the ISCO. */
DW_API double dw_pressureless(double a, double chi, double h0, double p, double m_max);

#ifdef __cplusplus
}
#endif
#endif
