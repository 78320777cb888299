#include "solver/simd/dispatch.h"

#include <diskwake/diskwake.h>

static bool supported(int simd) {
#if defined __x86_64__ && defined DW_AVX_PATHS
    const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
    if (simd == DW_SIMD_AVX512)
        return avx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq");
    /* The one-lane path has the instructions of the AVX2 one, to be a fair baseline. */
    if (simd == DW_SIMD_AVX2 || simd == DW_SIMD_SCALAR)
        return avx2;
#endif
    return simd == DW_SIMD_PORTABLE || simd == DW_SIMD_SCALAR;
}

bool dw_choose_simd(int *simd) {
    static const int widest_first[] = {DW_SIMD_AVX512, DW_SIMD_AVX2, DW_SIMD_PORTABLE};
    for (int i = 0; *simd == DW_SIMD_AUTO; i++)
        if (supported(widest_first[i]))
            *simd = widest_first[i];
    return supported(*simd);
}
