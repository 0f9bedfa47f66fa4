#include "evaluate/locator.h"

#include <math.h>

enum {
    BUCKETS_PER_SPAN = 4
};

/* Rounds as the kernel does, and never decreases, so a parameter and a knot agree about their order. */
static size_t bucket_of(const spl_locator *locator, double at) {
    double place = (at - locator->low) * locator->scale;
    return (size_t)(place < locator->last ? place : locator->last);
}

static void fill_buckets(const spl_locator *locator, const spl_axis *axis, spl_bucket *buckets, size_t count) {
    const double *knots = axis->knots + axis->degree; /* point i is the first to act from knots[i] on */
    double high = axis->knots[axis->count];
    uint32_t first = (uint32_t)(spl_axis_span(axis, locator->low) - (size_t)axis->degree);
    for (size_t b = 0; b < count; b++) {
        spl_bucket bucket = {INFINITY, {first, first}};
        while (knots[first + 1] < high && bucket_of(locator, knots[first + 1]) == b) {
            first++;
            bucket.knot = knots[first] < bucket.knot ? knots[first] : bucket.knot;
            bucket.first[1] = knots[first] == bucket.knot ? first : SPL_CROWDED;
        }
        buckets[b] = bucket;
    }
}

spl_status spl_locator_make(spl_context *ctx, const spl_axis *axis, size_t expected, spl_locator *out) {
    static const spl_bucket everything = {0, {SPL_CROWDED, SPL_CROWDED}};
    spl_interval domain = spl_axis_domain(axis);
    size_t spans = axis->count - (size_t)axis->degree;
    size_t count = expected / 2 < BUCKETS_PER_SPAN * spans ? expected / 2 : BUCKETS_PER_SPAN * spans;
    double scale = (double)count / (domain.high - domain.low);
    if (count < spans || axis->count >= SPL_CROWDED || !isnormal(scale)) {
        *out = (spl_locator){.buckets = &everything};
        return SPL_OK;
    }
    spl_bucket *buckets = SPL_NEW(ctx, spl_bucket, count);
    if (!buckets || spl_spend(ctx, 8.0 * (double)count)) {
        return spl_failure(ctx);
    }
    *out = (spl_locator){domain.low, scale, (double)(count - 1), buckets};
    fill_buckets(out, axis, buckets, count);
    return SPL_OK;
}
