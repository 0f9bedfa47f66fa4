/* Vector helpers for kernels whose lanes run across parameters. */
#ifndef SPL_EVALUATE_LANES_H
#define SPL_EVALUATE_LANES_H

#include "runtime/simd.h"

#include <math.h>

#ifdef __x86_64__
#include <immintrin.h>
#endif

/* For a body that many copies of a kernel would repeat to no gain. */
#define SPL_SHARED static __attribute__((noinline, unused))

/* Lane l is from[l · stride]. Lanes from `count` on repeat the first. */
SPL_INLINE spl_vector spl_load_strided(const double *from, size_t stride, size_t count) {
    spl_vector vector = {0};
    SPL_UNROLL
    for (size_t lane = 0; lane < SPL_LANES; lane++) {
        vector[lane] = from[lane < count ? lane * stride : 0];
    }
    return vector;
}

SPL_INLINE void spl_store_strided(double *to, size_t stride, size_t count, spl_vector vector) {
    SPL_UNROLL
    for (size_t lane = 0; lane < SPL_LANES; lane++) {
        if (lane < count) {
            to[lane * stride] = vector[lane];
        }
    }
}

/* Lane l is from[offsets[l]]. */
SPL_INLINE spl_vector spl_gather(const double *from, const size_t *offsets) {
    spl_vector vector = {0};
    SPL_UNROLL
    for (size_t lane = 0; lane < SPL_LANES; lane++) {
        vector[lane] = from[offsets[lane]];
    }
    return vector;
}

/* Four gathers of neighbouring numbers, as plain loads and a transposition: several times faster than the processor's
 * own gathers. */
SPL_INLINE void spl_gather_four(const double *from, const size_t *offsets, spl_vector *out) {
#if defined(__AVX512F__) && SPL_LANES == 8
    __m512d rows[4];
    SPL_UNROLL
    for (int k = 0; k < 4; k++) {
        const size_t *pair = offsets + k / 2 * 4 + k % 2;
        __m512d low = _mm512_castpd256_pd512(_mm256_loadu_pd(from + pair[0]));
        rows[k] = _mm512_insertf64x4(low, _mm256_loadu_pd(from + pair[2]), 1);
    }
    __m512d even[2] = {_mm512_unpacklo_pd(rows[0], rows[1]), _mm512_unpacklo_pd(rows[2], rows[3])};
    __m512d odd[2] = {_mm512_unpackhi_pd(rows[0], rows[1]), _mm512_unpackhi_pd(rows[2], rows[3])};
    out[0] = _mm512_shuffle_f64x2(even[0], even[1], 0x88);
    out[1] = _mm512_shuffle_f64x2(odd[0], odd[1], 0x88);
    out[2] = _mm512_shuffle_f64x2(even[0], even[1], 0xDD);
    out[3] = _mm512_shuffle_f64x2(odd[0], odd[1], 0xDD);
#elif defined(__AVX__) && SPL_LANES == 4
    SPL_UNROLL
    for (int k = 0; k < 4; k += 2) {
        __m256d even = _mm256_loadu2_m128d(from + offsets[2] + k, from + offsets[0] + k);
        __m256d odd = _mm256_loadu2_m128d(from + offsets[3] + k, from + offsets[1] + k);
        out[k] = _mm256_unpacklo_pd(even, odd);
        out[k + 1] = _mm256_unpackhi_pd(even, odd);
    }
#else
    SPL_UNROLL
    for (int k = 0; k < 4; k++) {
        out[k] = spl_gather(from + k, offsets);
    }
#endif
}

SPL_SHARED void spl_gather_any_run(const double *from, const size_t *offsets, size_t length, spl_vector *restrict out) {
    if (length < 4) {
        for (size_t k = 0; k < length; k++) {
            out[k] = spl_gather(from + k, offsets);
        }
        return;
    }
    for (size_t k = 0; k + 4 < length; k += 4) {
        spl_gather_four(from + k, offsets, out + k);
    }
    spl_gather_four(from + length - 4, offsets, out + length - 4);
}

/* Lane l of out[k] is from[offsets[l] + k], for k below `length`. Nothing else is read. */
SPL_INLINE void spl_gather_run(const double *from, const size_t *offsets, size_t length, spl_vector *out) {
    if (!__builtin_constant_p(length)) {
        spl_gather_any_run(from, offsets, length, out);
        return;
    }
    SPL_UNROLL
    for (size_t k = 0; k < length; k += length < 4 ? 1 : 4) {
        if (length < 4) {
            out[k] = spl_gather(from + k, offsets);
        } else {
            size_t start = k + 4 <= length ? k : length - 4;
            spl_gather_four(from + start, offsets, out + start);
        }
    }
}

/* Lane i comes from lane choice[i] of a and b side by side. Clang lacks the builtin. */
SPL_INLINE spl_vector spl_shuffle(spl_vector a, spl_vector b, spl_mask choice) {
#ifdef __clang__
    spl_vector mixed = a;
    for (int lane = 0; lane < SPL_LANES; lane++) {
        mixed[lane] = choice[lane] < SPL_LANES ? a[choice[lane]] : b[choice[lane] - SPL_LANES];
    }
    return mixed;
#else
    return __builtin_shuffle(a, b, choice);
#endif
}

/* Writes one point per lane from a vector per coordinate. `width` is a constant, so the shuffles are too. */
SPL_INLINE void spl_store_points(double *to, int width, const spl_vector *coordinates) {
    SPL_UNROLL
    for (int k = 0; k < width; k++) {
        spl_vector mixed = coordinates[0];
        SPL_UNROLL
        for (int c = 1; c < width; c++) {
            spl_mask choice = {0};
            SPL_UNROLL
            for (int lane = 0; lane < SPL_LANES; lane++) {
                int place = k * SPL_LANES + lane, kept = c == 1 ? place / width : lane;
                choice[lane] = place % width == c ? SPL_LANES + place / width : kept;
            }
            mixed = spl_shuffle(mixed, coordinates[c], choice);
        }
        spl_store(to + k * SPL_LANES, mixed);
    }
}

/* The reverse. */
SPL_INLINE void spl_load_points(const double *from, int width, spl_vector *coordinates) {
    SPL_UNROLL
    for (int c = 0; c < width; c++) {
        coordinates[c] = spl_load(from);
        SPL_UNROLL
        for (int k = 1; k < width; k++) {
            spl_mask choice = {0};
            SPL_UNROLL
            for (int lane = 0; lane < SPL_LANES; lane++) {
                int place = lane * width + c, kept = k == 1 ? place % SPL_LANES : lane;
                choice[lane] = place / SPL_LANES == k ? SPL_LANES + place % SPL_LANES : kept;
            }
            coordinates[c] = spl_shuffle(coordinates[c], spl_load(from + k * SPL_LANES), choice);
        }
    }
}

SPL_INLINE spl_vector spl_square_root(spl_vector vector) {
#if defined(__AVX512F__) && SPL_LANES == 8
    return _mm512_sqrt_pd(vector);
#elif defined(__AVX__) && SPL_LANES == 4
    return _mm256_sqrt_pd(vector);
#else
    for (int lane = 0; lane < SPL_LANES; lane++) {
        vector[lane] = sqrt(vector[lane]);
    }
    return vector;
#endif
}

SPL_INLINE spl_vector spl_magnitude(spl_vector vector) {
    return (spl_vector)((spl_mask)vector & INT64_MAX);
}

SPL_INLINE bool spl_every_lane(spl_mask mask) {
#if defined(__AVX512F__) && SPL_LANES == 8
    return _mm512_movepi64_mask((__m512i)mask) == 0xFF;
#elif defined(__AVX__) && SPL_LANES == 4
    return _mm256_movemask_pd((__m256d)mask) == 0xF;
#else
    int64_t all = -1;
    for (int lane = 0; lane < SPL_LANES; lane++) {
        all &= mask[lane];
    }
    return all != 0;
#endif
}

SPL_INLINE bool spl_all_greater(spl_vector a, spl_vector b) {
#if defined(__AVX512F__) && SPL_LANES == 8
    return _mm512_cmp_pd_mask(a, b, _CMP_GT_OQ) == 0xFF;
#else
    return spl_every_lane(a > b);
#endif
}

#endif
