/* Products and sums of simplices. */
#include "algebra/product.h"
#include "simplex/polynomial.h"

#include <math.h>

/* Where one domain's corners lie in another. */
typedef struct placement {
    bool inside, same;
    int places[SPL_MAX_CORNERS]; /* if it is the same domain: each corner's number there */
} placement;

static placement place_corners(const spl_simplex *guest, const spl_simplex *host) {
    int variables = host->variables;
    spl_frame frame;
    spl_frame_of_corners(variables, host->domain, &frame);
    double slack = spl_frame_slack(&frame), coordinates[SPL_MAX_CORNERS];
    placement found = {.inside = true};
    uint32_t met = 0;
    for (int i = 0; i <= variables; i++) {
        spl_frame_coordinates(&frame, guest->domain + (size_t)i * variables, coordinates);
        for (int j = 0; j <= variables; j++) {
            found.inside &= coordinates[j] >= -slack;
            if (fabs(coordinates[j] - 1) <= slack) {
                found.places[i] = j;
                met |= 1U << j;
            }
        }
    }
    found.same = found.inside && met == (2U << variables) - 1;
    return found;
}

static spl_status renumber(spl_context *ctx, const int *places, spl_simplex *polynomial) {
    double *points = SPL_NEW(ctx, double, spl_simplex_size(polynomial));
    spl_lattice lattice;
    if (!points || spl_lattice_ranks(ctx, polynomial->variables, polynomial->degree, &lattice) ||
        spl_lattice_permute(ctx, &lattice, places, polynomial->points, (size_t)polynomial->dimension, points)) {
        return spl_failure(ctx);
    }
    polynomial->points = points;
    return SPL_OK;
}

static spl_status restrict_to(spl_context *ctx, const double *domain, spl_simplex *polynomial) {
    spl_simplex target = {polynomial->variables, polynomial->degree, .domain = domain};
    return spl_polynomial_convert(ctx, polynomial, &target, &(spl_convert_stats){0}, polynomial);
}

/* Makes b's points refer to a's domain, corner by corner. */
static spl_status align(spl_context *ctx, spl_simplex *a, spl_simplex *b, spl_domain_rule rule, const char *pointer) {
    if (a->variables != b->variables) {
        return SPL_REFUSE(ctx, "domain_mismatch", pointer, "a has %d variables and b has %d", a->variables,
                          b->variables);
    }
    if (rule == SPL_DOMAIN_RESCALE) {
        return SPL_OK;
    }
    placement b_in_a = place_corners(b, a);
    if (b_in_a.same) {
        return renumber(ctx, b_in_a.places, b);
    }
    if (rule == SPL_DOMAIN_INTERSECT && b_in_a.inside) {
        return restrict_to(ctx, b->domain, a);
    }
    if (rule == SPL_DOMAIN_INTERSECT && place_corners(a, b).inside) {
        return restrict_to(ctx, a->domain, b);
    }
    return SPL_REFUSE(
        ctx, "domain_mismatch", pointer, "%s",
        rule == SPL_DOMAIN_INTERSECT
            ? "neither domain holds the other; convert both to a simplex that they share"
            : "a and b have different domains; set \"domain\" to \"intersect\" or \"rescale\", or convert "
              "one to the other's");
}

/* Both become polynomials on one domain: homogeneous ones if either is rational. */
static spl_status lift_pair(spl_context *ctx, spl_simplex *a, spl_simplex *b, spl_domain_rule rule) {
    bool rational = a->weights || b->weights;
    const char *pointer = b->knots ? "/b/knots" : "/b/domain";
    if (spl_simplex_tame_weights(ctx, a) || spl_simplex_lift(ctx, a, rational, a) || spl_simplex_tame_weights(ctx, b) ||
        spl_simplex_lift(ctx, b, rational, b)) {
        return spl_failure(ctx);
    }
    return align(ctx, a, b, rule, pointer);
}

spl_status spl_simplex_multiply(spl_context *ctx, const spl_simplex *a, const spl_simplex *b, spl_product product,
                                spl_domain_rule domain, spl_simplex *out) {
    bool rational = a->weights || b->weights;
    spl_simplex left = *a, right = *b;
    spl_bilinear coordinates;
    if (spl_coordinate_map(ctx, a->dimension, b->dimension, product, rational, &coordinates) ||
        lift_pair(ctx, &left, &right, domain) || spl_polynomial_product(ctx, &left, &right, &coordinates, &left)) {
        return spl_failure(ctx);
    }
    return spl_simplex_finish(ctx, &left, rational, out);
}

static bool share_denominator(const spl_simplex *a, const spl_simplex *b) {
    size_t width = (size_t)a->dimension, size = spl_simplex_size(a);
    bool shared = a->degree == b->degree;
    for (size_t i = width - 1; shared && i < size; i += width) {
        shared = a->points[i] == b->points[i];
    }
    return shared;
}

static spl_status add_fractions(spl_context *ctx, const spl_simplex *a, const spl_simplex *b, const double *scales,
                                spl_simplex *out) {
    if (!share_denominator(a, b)) {
        spl_bilinear coordinates;
        return spl_fraction_sum_map(ctx, a->dimension - 1, scales, &coordinates)
                   ? spl_failure(ctx)
                   : spl_polynomial_product(ctx, a, b, &coordinates, out);
    }
    size_t width = (size_t)a->dimension, size = spl_simplex_size(a);
    double *points = SPL_NEW(ctx, double, size);
    if (!points) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < size; i++) {
        points[i] = (i + 1) % width == 0 ? a->points[i] : scales[0] * a->points[i] + scales[1] * b->points[i];
    }
    *out = *a;
    out->points = points;
    return SPL_OK;
}

spl_status spl_simplex_add(spl_context *ctx, const spl_simplex *a, const spl_simplex *b, const double *scales,
                           spl_domain_rule domain, spl_simplex *out) {
    bool rational = a->weights || b->weights;
    spl_simplex left = *a, right = *b;
    if (spl_check_sum(ctx, a->dimension, b->dimension, &scales) || lift_pair(ctx, &left, &right, domain) ||
        (rational ? add_fractions : spl_polynomial_add)(ctx, &left, &right, scales, &left)) {
        return spl_failure(ctx);
    }
    return spl_simplex_finish(ctx, &left, rational, out);
}
