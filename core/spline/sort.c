/* Sorting and merging lists of numbers. */
#include "spline/axis.h"

#include <stdlib.h>

enum {
    SHORT_RUN = 16,
    SHORT_MERGE = 1 << 16, /* between two looks at the deadline */
};

/* From both ends at once and without branches, because the order of two lists is unpredictable. */
static void merge_short(const double *a, size_t a_count, const double *b, size_t b_count, double *out) {
    const double *a_end = a + a_count, *b_end = b + b_count;
    double *out_end = out + a_count + b_count;
    while (a_end - a > 1 && b_end - b > 1) {
        bool b_first = *b < *a;
        bool a_last = a_end[-1] > b_end[-1];
        *out++ = *b < *a ? *b : *a;
        *--out_end = a_end[-1] > b_end[-1] ? a_end[-1] : b_end[-1];
        a += !b_first;
        b += b_first;
        a_end -= a_last;
        b_end -= !a_last;
    }
    while (out < out_end) {
        *out++ = a == a_end || (b < b_end && *b < *a) ? *b++ : *a++;
    }
}

/* How many of the first `taken` numbers of the merged list come from a. */
static size_t share_of_a(const double *a, size_t a_count, const double *b, size_t b_count, size_t taken) {
    size_t low = taken > b_count ? taken - b_count : 0, high = taken < a_count ? taken : a_count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (a[middle] <= b[taken - middle - 1]) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

spl_status spl_merge(spl_context *ctx, const double *a, size_t a_count, const double *b, size_t b_count, double *out) {
    if (a_count + b_count <= SHORT_MERGE) {
        merge_short(a, a_count, b, b_count, out);
        return spl_spend(ctx, 8.0 * (double)(a_count + b_count));
    }
    size_t half = (a_count + b_count) / 2, of_a = share_of_a(a, a_count, b, b_count, half), of_b = half - of_a;
    return spl_merge(ctx, a, of_a, b, of_b, out)
               ? spl_failure(ctx)
               : spl_merge(ctx, a + of_a, a_count - of_a, b + of_b, b_count - of_b, out + half);
}

static bool ascends(const double *values, size_t count) {
    for (size_t i = 1; i < count; i++) {
        if (values[i] < values[i - 1]) {
            return false;
        }
    }
    return true;
}

static int compare_numbers(const void *a, const void *b) {
    double left = *(const double *)a, right = *(const double *)b;
    return (left > right) - (left < right);
}

void spl_sort_numbers(double *values, size_t count) {
    if (!ascends(values, count)) {
        qsort(values, count, sizeof *values, compare_numbers);
    }
}

static void insertion_sort(double *values, size_t count) {
    for (size_t i = 1; i < count; i++) {
        double value = values[i];
        size_t place = i;
        for (; place > 0 && values[place - 1] > value; place--) {
            values[place] = values[place - 1];
        }
        values[place] = value;
    }
}

/* Both arrays hold the values at the start, and `to` holds them sorted in the end. */
static spl_status merge_sort(spl_context *ctx, double *spare, double *to, size_t count) {
    if (count <= SHORT_RUN) {
        insertion_sort(to, count);
        return SPL_OK;
    }
    size_t half = count / 2;
    if (merge_sort(ctx, to, spare, half) || merge_sort(ctx, to + half, spare + half, count - half)) {
        return spl_failure(ctx);
    }
    return spl_merge(ctx, spare, half, spare + half, count - half, to);
}

spl_status spl_sort(spl_context *ctx, double *values, size_t count) {
    if (ascends(values, count)) {
        return SPL_OK;
    }
    spl_mark mark = spl_take_mark(ctx);
    double *spare = spl_duplicate(ctx, values, count, sizeof *values);
    if (!spare || merge_sort(ctx, spare, values, count)) {
        return spl_failure(ctx);
    }
    spl_release(ctx, mark);
    return SPL_OK;
}
