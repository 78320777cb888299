/* Two radii in the closed forms of Bardeen, Press & Teukolsky (1972). */
#include "physics/spacetime.h"

#include <diskwake/diskwake.h>

double dw_isco(double chi) {
    const double z1 = fmin(1 + cbrt(1 - chi * chi) * (cbrt(1 + chi) + cbrt(1 - chi)), 3);
    const double z2 = sqrt(3 * chi * chi + z1 * z1);
    return 3 + z2 - copysign(sqrt((3 - z1) * (3 + z1 + 2 * z2)), chi);
}

double dw_photon_orbit(double chi) {
    return 2 * (1 + cos(2 * acos(-chi) / 3));
}
