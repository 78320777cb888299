"""From a model of an AGN disk to the dephasing of a LISA inspiral; see docs/tutorial.md."""

import numpy as np

from diskwake import astro

# A disk whose surface density rises outward, as in an alpha disk supported by radiation.
r = np.geomspace(2, 500, 200)
disk = astro.Disk(
    radius=r,
    surface_density=2e4 * (r / 10) ** 1.5 / (1 + (r / 100) ** 2),
    aspect_ratio=0.06 * (r / 10) ** -0.6,
    radius_unit="M",
    density_unit="g/cm^2",
)
binary = astro.Binary(primary=1e6, secondary=30, chi=0.9)

for row in astro.migration(disk, binary, a=[8, 12, 16]):
    print(
        f"a = {row['a']:2.0f} M: h0 = {row['h0']:.3f}, p = {row['p']:.2f}, q = {row['q']:.2f}, "
        f"{row['torque_on_secondary']:.2e} N m, {row['migration_time']:.2e} years"
    )

result = astro.dephasing(disk, binary, years=4, a_end=4)
print(result)
result.plot("dephasing.png")
