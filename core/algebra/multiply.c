/* The componentwise, dot and cross products, as bilinear maps of coordinates. */
#include "algebra/align.h"
#include "algebra/product.h"

static spl_status check_dimensions(spl_context *ctx, int a, int b, spl_product product) {
    if (product == SPL_CROSS && (a != b || a < 2 || a > 3)) {
        return SPL_REFUSE(ctx, "dimension_mismatch", a == 2 || a == 3 ? "/b/points" : "/a/points",
                          "a cross product needs two 3-D or two 2-D factors, not %d-D and %d-D", a, b);
    }
    if (a != b && (product == SPL_DOT || (a > 1 && b > 1))) {
        return SPL_REFUSE(ctx, "dimension_mismatch", "/b/points", "a is %d-D and b is %d-D; they must agree%s", a, b,
                          product == SPL_DOT ? "" : ", unless one is a scalar");
    }
    return SPL_OK;
}

spl_status spl_coordinate_map(spl_context *ctx, int a, int b, spl_product product, bool rational, spl_bilinear *out) {
    if (check_dimensions(ctx, a, b, product)) {
        return spl_failure(ctx);
    }
    uint32_t wider = (uint32_t)(a > b ? a : b);
    size_t *starts = SPL_NEW_ZEROED(ctx, size_t, wider + 2), outputs = 0, count = 0;
    spl_term *terms = starts ? SPL_NEW(ctx, spl_term, 2 * wider + 1) : NULL;
    if (!terms) {
        return spl_failure(ctx);
    }
    for (uint32_t c = product == SPL_CROSS && wider == 2 ? 2 : 0; c < (product == SPL_CROSS ? 3 : wider); c++) {
        if (product == SPL_CROSS) {
            terms[count++] = (spl_term){{(c + 1) % 3, (c + 2) % 3}, 1};
            terms[count++] = (spl_term){{(c + 2) % 3, (c + 1) % 3}, -1};
        } else {
            terms[count++] = (spl_term){{a > 1 ? c : 0, b > 1 ? c : 0}, 1};
        }
        outputs = product == SPL_DOT ? 1 : outputs + 1;
        starts[outputs] = count;
    }
    if (rational) {
        terms[count++] = (spl_term){{(uint32_t)a, (uint32_t)b}, 1};
        starts[++outputs] = count;
    }
    *out = (spl_bilinear){outputs, starts, terms};
    return SPL_OK;
}

spl_status spl_multiply(spl_context *ctx, const spl_tensor *a, const spl_tensor *b, spl_product product,
                        spl_domain_rule domain, spl_tensor *out) {
    spl_tensor left = *a, right = *b;
    spl_bilinear coordinates;
    if (spl_coordinate_map(ctx, a->dimension, b->dimension, product, a->weights || b->weights, &coordinates) ||
        spl_align(ctx, &left, &right, domain)) {
        return spl_failure(ctx);
    }
    return spl_bilinear_product(ctx, &left, &right, &coordinates, out);
}
