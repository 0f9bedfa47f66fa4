/* Which instruction sets the processor has. */
#include "splined.h"

spl_isa spl_best_isa(void) {
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
        bool wide = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
                    __builtin_cpu_supports("avx512vl");
        return wide ? SPL_ISA_AVX512 : SPL_ISA_AVX2;
    }
#endif
    return SPL_ISA_BASELINE;
}

const char *spl_isa_name(spl_isa isa) {
    switch (isa) {
    case SPL_ISA_AVX512:
        return "avx512";
    case SPL_ISA_AVX2:
        return "avx2";
    default:
        return "baseline";
    }
}
