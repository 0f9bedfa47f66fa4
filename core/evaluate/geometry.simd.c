/* The textbook formulas for tangents, normals and curvature, with lanes across parameters. */
#include "evaluate/geometry.h"

#include "evaluate/lanes.h"

typedef struct triple {
    spl_vector x, y, z;
} triple;

/* Handles `count` parameters from `i` on, at most one per lane, and tells which are regular. */
typedef spl_mask formula(const spl_jets *jets, size_t i, size_t count, double *out);

SPL_INLINE triple load_triple(const double *from, size_t count) {
    if (count == SPL_LANES) {
        spl_vector coordinates[3];
        spl_load_points(from, 3, coordinates);
        return (triple){coordinates[0], coordinates[1], coordinates[2]};
    }
    return (triple){spl_load_strided(from, 3, count), spl_load_strided(from + 1, 3, count),
                    spl_load_strided(from + 2, 3, count)};
}

SPL_INLINE void store_triple(double *to, size_t count, triple vector) {
    if (count == SPL_LANES) {
        spl_store_points(to, 3, (spl_vector[]){vector.x, vector.y, vector.z});
        return;
    }
    spl_store_strided(to, 3, count, vector.x);
    spl_store_strided(to + 1, 3, count, vector.y);
    spl_store_strided(to + 2, 3, count, vector.z);
}

SPL_INLINE spl_vector dot(triple a, triple b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

SPL_INLINE triple cross(triple a, triple b) {
    return (triple){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

/* Whether a squared length stands clear of its squared noise, and of both ends of the exponents. */
SPL_INLINE spl_mask is_clear(spl_vector square, spl_vector noise) {
    return (square > 64 * noise + 1e-140) & (square < 1e140);
}

SPL_INLINE spl_vector nan_unless(spl_mask regular, spl_vector value) {
    return (spl_vector)((spl_mask)value | ~regular);
}

SPL_INLINE spl_mask has_area(const spl_jets *jets, triple su, triple sv, spl_vector area_squared) {
    const double *noise = jets->noise;
    return is_clear(area_squared, noise[0] * noise[0] * dot(sv, sv) + noise[1] * noise[1] * dot(su, su));
}

SPL_INLINE spl_vector dot_of_any(const double *a, const double *b, size_t dimension, size_t count) {
    spl_vector sum = {0};
    for (size_t c = 0; c < dimension; c++) {
        sum += spl_load_strided(a + c, dimension, count) * spl_load_strided(b + c, dimension, count);
    }
    return sum;
}

SPL_INLINE spl_mask tangents_at(const spl_jets *jets, size_t i, size_t count, double *out) {
    size_t dimension = (size_t)jets->dimension, stride = (size_t)jets->variables * dimension;
    spl_mask regular = ~(spl_mask){0};
    for (int v = jets->variables - 1; v >= 0; v--) {
        const double *velocity = jets->derivatives[v] + i * dimension;
        spl_vector square = dot_of_any(velocity, velocity, dimension, count);
        regular &= is_clear(square, spl_splat(jets->noise[v] * jets->noise[v]));
        spl_vector speed = nan_unless(regular, spl_square_root(square));
        for (size_t c = 0; c < dimension; c++) {
            spl_vector unit = spl_load_strided(velocity + c, dimension, count) / speed;
            spl_store_strided(out + i * stride + (size_t)v * dimension + c, stride, count, unit);
        }
    }
    return regular;
}

SPL_INLINE spl_mask normals_at(const spl_jets *jets, size_t i, size_t count, double *out) {
    triple su = load_triple(jets->derivatives[0] + 3 * i, count), sv = load_triple(jets->derivatives[1] + 3 * i, count);
    triple normal = cross(su, sv);
    spl_vector square = dot(normal, normal);
    spl_mask regular = has_area(jets, su, sv, square);
    spl_vector scale = nan_unless(regular, 1 / spl_square_root(square));
    /* Adding zero turns -0 into 0. */
    store_triple(out + 3 * i, count, (triple){normal.x * scale + 0, normal.y * scale + 0, normal.z * scale + 0});
    return regular;
}

/* The acceleration across the curve, over the speed squared. */
SPL_INLINE spl_mask curve_curvature_at(const spl_jets *jets, size_t i, size_t count, double *out) {
    size_t dimension = (size_t)jets->dimension;
    const double *velocity = jets->derivatives[0] + i * dimension, *acceleration = jets->derivatives[1] + i * dimension;
    spl_vector square = dot_of_any(velocity, velocity, dimension, count), across = {0};
    spl_vector along = dot_of_any(velocity, acceleration, dimension, count) / square;
    for (size_t c = 0; c < dimension; c++) {
        spl_vector part = spl_load_strided(acceleration + c, dimension, count) -
                          along * spl_load_strided(velocity + c, dimension, count);
        part /= square;
        across += part * part;
    }
    spl_mask regular = is_clear(square, spl_splat(jets->noise[0] * jets->noise[0])) & (across < INFINITY);
    spl_store_strided(out + i, 1, count, nan_unless(regular, spl_square_root(across)));
    return regular;
}

/* The second fundamental form in an orthonormal frame along ∂u. Unlike Gaussian and mean curvature, it gives the
 * principal ones to full precision where they are equal. */
SPL_INLINE spl_mask surface_curvature_at(const spl_jets *jets, size_t i, size_t count, double *out) {
    triple su = load_triple(jets->derivatives[0] + 3 * i, count), sv = load_triple(jets->derivatives[1] + 3 * i, count);
    triple normal = cross(su, sv);
    spl_vector square = dot(normal, normal), area = spl_square_root(square), e = dot(su, su), skew = dot(su, sv) / e;
    spl_mask regular = has_area(jets, su, sv, square) & is_clear(e, spl_splat(0));
    spl_vector l = dot(load_triple(jets->derivatives[2] + 3 * i, count), normal) / area;
    spl_vector m = dot(load_triple(jets->derivatives[3] + 3 * i, count), normal) / area;
    spl_vector n = dot(load_triple(jets->derivatives[4] + 3 * i, count), normal) / area;
    spl_vector twist = m - l * skew;
    store_triple(out + 3 * i, count,
                 (triple){nan_unless(regular, l / e), twist / area, (n - (m + twist) * skew) * e / square});
    return regular;
}

SPL_INLINE bool apply(formula *at, const spl_jets *jets, double *out) {
    spl_mask regular = ~(spl_mask){0};
    size_t i = 0;
    for (; i + SPL_LANES <= jets->count; i += SPL_LANES) {
        regular &= at(jets, i, SPL_LANES, out);
    }
    if (i < jets->count) {
        regular &= at(jets, i, jets->count - i, out);
    }
    return spl_every_lane(regular);
}

bool SPL_KERNEL(spl_plain_tangents)(const spl_jets *jets, double *tangents) {
    return apply(tangents_at, jets, tangents);
}

bool SPL_KERNEL(spl_plain_normals)(const spl_jets *jets, double *normals) {
    return apply(normals_at, jets, normals);
}

bool SPL_KERNEL(spl_plain_curvature)(const spl_jets *jets, double *curvature) {
    return jets->variables == 1 ? apply(curve_curvature_at, jets, curvature)
                                : apply(surface_curvature_at, jets, curvature);
}
