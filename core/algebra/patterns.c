#include "algebra/patterns.h"

#include "spline/binomial.h"

spl_patterns spl_patterns_for(int degree_a, int degree_b) {
    return (spl_patterns){.degree = {degree_a, degree_b},
                          .shapes = {SPL_INTERNER, SPL_INTERNER},
                          .known = SPL_INTERNER,
                          .first_window = SPL_LIST_OF(size_t),
                          .window_starts = SPL_LIST_OF(size_t),
                          .deals = SPL_LIST_OF(spl_deal)};
}

void spl_patterns_free(spl_context *ctx, spl_patterns *patterns) {
    spl_interner_free(ctx, &patterns->shapes[0]);
    spl_interner_free(ctx, &patterns->shapes[1]);
    spl_interner_free(ctx, &patterns->known);
    spl_list_free(ctx, &patterns->first_window);
    spl_list_free(ctx, &patterns->window_starts);
    spl_list_free(ctx, &patterns->deals);
}

/* One window: copies[k] knots at the k-th break from the pattern's own. */
typedef struct window {
    int copies[SPL_MAX_DEGREE + 2];
    int length;
} window;

/* The window that has `own` knots of the first break, and is filled up from the following ones. */
static void fill_window(const spl_break *breaks, int own, int total, window *out) {
    out->copies[0] = own;
    out->length = 1;
    for (int left = total - own; left > 0; out->length++) {
        int multiplicity = breaks[out->length].multiplicity;
        left -= out->copies[out->length] = multiplicity < left ? multiplicity : left;
    }
}

/* The coefficient of x^degree in the product of all 1 + x + … + x^copies. */
static double count_deals(const window *knots, int degree) {
    double ways[SPL_MAX_DEGREE + 1];
    for (int taken = 0; taken <= degree; taken++) {
        ways[taken] = taken == 0;
    }
    for (int k = 0; k < knots->length; k++) {
        for (int taken = degree; taken > 0; taken--) {
            for (int here = 1; here <= knots->copies[k] && here <= taken; here++) {
                ways[taken] += ways[taken - here];
            }
        }
    }
    return ways[degree];
}

typedef struct dealer {
    spl_patterns *patterns;
    window knots;
    int hands[2][SPL_MAX_DEGREE];
    double all_ways;
} dealer;

static spl_status record_deal(spl_context *ctx, dealer *self, double ways) {
    spl_patterns *patterns = self->patterns;
    spl_deal deal = {.weight = ways / self->all_ways};
    for (int factor = 0; factor < 2; factor++) {
        int degree = patterns->degree[factor], start = degree > 0 ? self->hands[factor][0] : 0;
        int shape[SPL_MAX_DEGREE];
        for (int i = 0; i < degree; i++) {
            shape[i] = self->hands[factor][i] - start;
        }
        deal.hand[factor].start = (uint32_t)start;
        if (spl_spend(ctx, 10.0 * degree) ||
            spl_intern(ctx, &patterns->shapes[factor], shape, (size_t)degree, &deal.hand[factor].shape)) {
            return spl_failure(ctx);
        }
    }
    return spl_list_append(ctx, &patterns->deals, &deal, 1);
}

/* Algorithm 1. The factors hold `in_a` and `in_b` knots of the breaks before the k-th. */
static spl_status deal_from(spl_context *ctx, dealer *self, int k, int in_a, int in_b, double ways) {
    if (k == self->knots.length) {
        return record_deal(ctx, self, ways);
    }
    int copies = self->knots.copies[k];
    int room_a = self->patterns->degree[0] - in_a, room_b = self->patterns->degree[1] - in_b;
    for (int to_a = copies < room_a ? copies : room_a; to_a >= 0 && copies - to_a <= room_b; to_a--) {
        for (int i = 0; i < copies; i++) {
            *(i < to_a ? &self->hands[0][in_a + i] : &self->hands[1][in_b + i - to_a]) = k;
        }
        if (deal_from(ctx, self, k + 1, in_a + to_a, in_b + copies - to_a, ways * spl_binomial(copies, to_a))) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

/* Factors of very unequal degree spread a window over many breaks, and then the deals explode. */
static spl_status admit_pattern(spl_context *ctx, const spl_patterns *patterns, const spl_break *breaks) {
    int total = patterns->degree[0] + patterns->degree[1];
    double deals = (double)patterns->deals.count;
    for (int own = 0; own < breaks->multiplicity; own++) {
        window knots;
        fill_window(breaks, own, total, &knots);
        deals += count_deals(&knots, patterns->degree[patterns->degree[1] < patterns->degree[0]]);
        if (spl_spend(ctx, (double)total * total)) {
            return spl_failure(ctx);
        }
    }
    /* What a deal stores weighs as much as some hundred multiply-adds for each of its knots. */
    return spl_admit(ctx, 0, deals * total * (total + 100.0) * (total > 16 ? total : 1));
}

static spl_status add_pattern(spl_context *ctx, spl_patterns *patterns, const spl_break *breaks) {
    int total = patterns->degree[0] + patterns->degree[1];
    dealer self; /* large, and filled as far as it is read */
    self.patterns = patterns;
    self.all_ways = spl_binomial(total, patterns->degree[0]);
    if (admit_pattern(ctx, patterns, breaks) ||
        spl_list_append(ctx, &patterns->first_window, &patterns->window_starts.count, 1)) {
        return spl_failure(ctx);
    }
    for (int own = breaks->multiplicity - 1; own >= 0; own--) {
        fill_window(breaks, own, total, &self.knots);
        if (spl_list_append(ctx, &patterns->window_starts, &patterns->deals.count, 1) ||
            deal_from(ctx, &self, 0, 0, 0, 1)) {
            return spl_failure(ctx);
        }
    }
    return spl_list_append(ctx, &patterns->window_starts, &patterns->deals.count, 1);
}

spl_status spl_find_pattern(spl_context *ctx, spl_patterns *patterns, const spl_break *breaks, spl_pattern *out) {
    window reach;
    fill_window(breaks, 0, patterns->degree[0] + patterns->degree[1], &reach);
    reach.copies[0] = breaks->multiplicity;
    uint32_t number = 0;
    if (spl_intern(ctx, &patterns->known, reach.copies, (size_t)reach.length, &number) ||
        (number == patterns->first_window.count && add_pattern(ctx, patterns, breaks))) {
        return spl_failure(ctx);
    }
    const size_t *first_window = patterns->first_window.items, *starts = patterns->window_starts.items;
    *out = (spl_pattern){starts + first_window[number], patterns->deals.items};
    return SPL_OK;
}
