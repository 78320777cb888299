/* Picks the kernel at run time, so that one binary serves every node. */
#include "solver/radial/kernel.h"

static const dw_kernel *supported(int simd) {
#ifdef __x86_64__
    const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
    if (simd == DW_SIMD_AVX512 && avx2 && __builtin_cpu_supports("avx512f") &&
        __builtin_cpu_supports("avx512dq"))
        return &dw_kernel_avx512;
    if (simd == DW_SIMD_AVX2 && avx2)
        return &dw_kernel_avx2;
    /* The one-lane kernel has the instructions of the AVX2 one, to be a fair baseline. */
    if (simd == DW_SIMD_SCALAR && !avx2)
        return NULL;
#endif
    if (simd == DW_SIMD_SCALAR)
        return &dw_kernel_scalar;
    return simd == DW_SIMD_PORTABLE ? &dw_kernel_portable : NULL;
}

const dw_kernel *dw_kernel_for(int *simd) {
    static const int widest_first[] = {DW_SIMD_AVX512, DW_SIMD_AVX2, DW_SIMD_PORTABLE};
    for (int i = 0; *simd == DW_SIMD_AUTO; i++)
        if (supported(widest_first[i]))
            *simd = widest_first[i];
    return supported(*simd);
}
