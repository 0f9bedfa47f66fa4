/* Vector code, written once. The Makefile compiles every *.simd.c file for each instruction set.
 *
 *     SPL_DECLARE_KERNEL(void, spl_scale, (double *values, size_t count));      in a header
 *     void SPL_KERNEL(spl_scale)(double *values, size_t count) { ... }          in the .simd.c file
 *     SPL_DISPATCH(ctx, spl_scale)(values, count);                              anywhere
 *
 * Multiplies and adds are fused in those files only. */
#ifndef SPL_RUNTIME_SIMD_H
#define SPL_RUNTIME_SIMD_H

#include "runtime/context.h"

#include <string.h>

#ifdef __x86_64__
#define SPL_DECLARE_KERNEL(result, name, parameters)                                                                   \
    result name##_baseline parameters;                                                                                 \
    result name##_avx2 parameters;                                                                                     \
    result name##_avx512 parameters
#define SPL_DISPATCH(ctx, name)                                                                                        \
    ((ctx)->isa == SPL_ISA_AVX512 ? name##_avx512 : (ctx)->isa == SPL_ISA_AVX2 ? name##_avx2 : name##_baseline)
#else
#define SPL_DECLARE_KERNEL(result, name, parameters) result name##_baseline parameters
#define SPL_DISPATCH(ctx, name) ((void)(ctx), name##_baseline)
#endif

#if defined(SPL_FOR_AVX512)
#define SPL_KERNEL(name) name##_avx512
#define SPL_LANES 8
#elif defined(SPL_FOR_AVX2)
#define SPL_KERNEL(name) name##_avx2
#define SPL_LANES 4
#else
#define SPL_KERNEL(name) name##_baseline
#define SPL_LANES 2
#endif

#define SPL_MAX_LANES 8

/* SPL_LANES of the kernels that a context dispatches to. */
static inline int spl_lanes(const spl_context *ctx) {
    return 2 << ctx->isa;
}

/* For a body that is copied into each caller, so that constant arguments unroll its loops. With a sanitizer's checks
 * in every copy, that would take minutes to compile. */
#ifdef SPL_SANITIZED
#define SPL_INLINE static inline
#define SPL_UNROLL
#else
#define SPL_INLINE static inline __attribute__((always_inline))
#define SPL_UNROLL _Pragma("GCC unroll 8")
#endif

typedef double spl_vector __attribute__((vector_size(SPL_LANES * sizeof(double))));
typedef int64_t spl_mask __attribute__((vector_size(SPL_LANES * sizeof(int64_t)))); /* what comparisons yield */

/* Room for one point, whatever the instruction set. */
typedef double spl_quad __attribute__((vector_size(4 * sizeof(double))));

SPL_INLINE spl_vector spl_load(const double *from) {
    spl_vector vector;
    memcpy(&vector, from, sizeof vector);
    return vector;
}

SPL_INLINE void spl_store(double *to, spl_vector vector) {
    memcpy(to, &vector, sizeof vector);
}

SPL_INLINE spl_vector spl_splat(double value) {
    return value - (spl_vector){0};
}

SPL_INLINE spl_vector spl_select(spl_mask mask, spl_vector chosen, spl_vector otherwise) {
    return (spl_vector)((mask & (spl_mask)chosen) | (~mask & (spl_mask)otherwise));
}

#endif
