/* Composition by Horner's rule on the outer net, with products of splines in place of multiplications. It takes
 * polynomial time where enumerating the inner points explodes, and sums only terms of one sign if they lie inside. */
#include "algebra/product.h"
#include "simplex/composition.h"
#include "spline/tensor.h"

#include <math.h>

enum {
    SMALL_NET = 4096, /* numbers that are not worth moving to free their level */
    LEVEL_WORK = 400, /* what setting up a product costs */
};

spl_controls spl_controls_of(const spl_spline *spline) {
    if (spline->type == SPL_SIMPLEX) {
        const spl_simplex *simplex = &spline->simplex;
        return (spl_controls){spl_simplex_point_count(simplex), simplex->dimension, simplex->points, simplex->weights};
    }
    const spl_tensor *tensor = &spline->tensor;
    return (spl_controls){spl_tensor_point_count(tensor), tensor->dimension, tensor->points, tensor->weights};
}

spl_spline spl_with_points(const spl_spline *spline, int dimension, const double *points) {
    spl_spline result = *spline;
    if (spline->type == SPL_SIMPLEX) {
        result.simplex.dimension = dimension;
        result.simplex.points = points;
        result.simplex.weights = NULL;
    } else {
        result.tensor.dimension = dimension;
        result.tensor.points = points;
        result.tensor.weights = NULL;
    }
    return result;
}

double *spl_controls_in(spl_context *ctx, spl_controls controls, int first, int variables, const double *domain) {
    if (variables == controls.dimension) {
        return spl_barycentric(ctx, variables, domain, controls.points, controls.count);
    }
    double *part = spl_allocate(ctx, controls.count, (size_t)variables * sizeof(double));
    for (size_t i = 0; part && i < controls.count; i++) {
        memcpy(part + i * (size_t)variables, controls.points + i * (size_t)controls.dimension + first,
               (size_t)variables * sizeof(double));
    }
    return part ? spl_barycentric(ctx, variables, domain, part, controls.count) : NULL;
}

spl_status spl_constant_net(spl_context *ctx, const spl_spline *like, const double *numbers, size_t size,
                            spl_spline *out) {
    if (size > INT32_MAX) {
        return SPL_FAIL(ctx, SPL_TOO_LARGE, "result_too_large", "/outer/points", "%zu numbers are too many", size);
    }
    *out = spl_with_points(like, (int)size, numbers);
    if (out->type == SPL_SIMPLEX) {
        out->simplex.degree = 0;
    }
    for (int i = 0; out->type == SPL_TENSOR && i < out->tensor.axes; i++) {
        if (spl_axis_bezier(ctx, 0, spl_axis_domain(&out->tensor.axis[i]), &out->tensor.axis[i])) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

/* One level of Horner's rule. Unlike in de Casteljau's algorithm each point is used once, by the index that has one
 * less in its last part that is not zero. Along that chain the weights multiply to its multinomial coefficient. */
static spl_status horner_map(spl_context *ctx, const spl_lattice *lattice, int degree, size_t rest, spl_bilinear *out) {
    size_t corners = (size_t)lattice->variables + 1, count = spl_lattice_count(lattice, degree - 1), listed = 0;
    size_t *starts = SPL_NEW(ctx, size_t, count * rest + 1);
    spl_term *terms = starts ? SPL_NEW(ctx, spl_term, spl_lattice_count(lattice, degree) * rest) : NULL;
    if (!terms) {
        return spl_failure(ctx);
    }
    *out = (spl_bilinear){count * rest, starts, terms};
    int index[SPL_MAX_CORNERS] = {degree - 1};
    for (size_t point = 0; point < count; point++, spl_index_next(index, lattice->variables)) {
        size_t last = corners - 1;
        while (last > 0 && index[last] == 0) {
            last--;
        }
        for (size_t c = 0; c < rest; c++) {
            *starts++ = listed;
            for (size_t j = last; j < corners; j++) {
                size_t source = lattice->raised[point * corners + j] * rest + c;
                terms[listed++] = (spl_term){{(uint32_t)source, (uint32_t)j}, degree / (index[j] + 1.0)};
            }
        }
        if (spl_spend(ctx, 8.0 * (double)(rest * corners))) {
            return spl_failure(ctx);
        }
    }
    *starts = listed;
    return SPL_OK;
}

/* Moves a net's arrays into a list, so that all else that its level took can be released. */
static spl_status shelve(spl_context *ctx, spl_list *shelf, spl_spline *net) {
    spl_controls controls = spl_controls_of(net);
    size_t size = controls.count * (size_t)controls.dimension, total = size;
    int axes = net->type == SPL_TENSOR ? net->tensor.axes : 0;
    for (int i = 0; i < axes; i++) {
        total += spl_axis_knot_count(&net->tensor.axis[i]);
    }
    shelf->count = 0;
    double *room = spl_list_extend(ctx, shelf, total);
    if (!room) {
        return spl_failure(ctx);
    }
    for (size_t done = 0; done < size; done += SMALL_NET) {
        memcpy(room + done, controls.points + done,
               (size - done < SMALL_NET ? size - done : SMALL_NET) * sizeof(double));
        if (spl_spend(ctx, SMALL_NET)) {
            return spl_failure(ctx);
        }
    }
    *net = spl_with_points(net, controls.dimension, room);
    room += size;
    for (int i = 0; i < axes; i++) {
        spl_axis *axis = &net->tensor.axis[i];
        axis->knots = memcpy(room, axis->knots, spl_axis_knot_count(axis) * sizeof(double));
        room += spl_axis_knot_count(axis);
    }
    return SPL_OK;
}

static spl_status multiply(spl_context *ctx, const spl_spline *coordinates, const spl_bilinear *map, spl_spline *net) {
    return net->type == SPL_SIMPLEX
               ? spl_polynomial_product(ctx, &net->simplex, &coordinates->simplex, map, &net->simplex)
               : spl_bilinear_product(ctx, &net->tensor, &coordinates->tensor, map, &net->tensor);
}

spl_status spl_horner(spl_context *ctx, const spl_spline *coordinates, int degree, spl_spline *net) {
    spl_lattice lattice;
    if (spl_lattice_make(ctx, spl_controls_of(coordinates).dimension - 1, degree, &lattice)) {
        return spl_failure(ctx);
    }
    size_t rest = (size_t)spl_controls_of(net).dimension / spl_lattice_count(&lattice, degree);
    spl_list shelf = SPL_LIST_OF(double);
    for (int level = degree; level > 0; level--) {
        spl_mark mark = spl_take_mark(ctx);
        spl_bilinear map;
        if (horner_map(ctx, &lattice, level, rest, &map) || multiply(ctx, coordinates, &map, net)) {
            return spl_failure(ctx);
        }
        spl_controls made = spl_controls_of(net);
        if (level > 1 && made.count * (size_t)made.dimension > SMALL_NET) {
            if (shelve(ctx, &shelf, net)) {
                return spl_failure(ctx);
            }
            spl_release(ctx, mark);
        }
    }
    spl_list_free(ctx, &shelf);
    return SPL_OK;
}

double spl_horner_work(const spl_simplex *outer, const spl_simplex *inner) {
    double work = 0, count = (double)spl_simplex_point_count(inner);
    for (int done = 0; done < outer->degree; done++) {
        double terms = spl_net_count(outer->variables, outer->degree - done) * outer->dimension;
        work += LEVEL_WORK + spl_net_count(inner->variables, done * inner->degree) * (terms + 4) * (count + 8) / 2;
    }
    return work;
}

/* The multilinear map. A corner of the cube goes to the simplex's corner that its leading ones count. */
static spl_status collapsing_map(spl_context *ctx, int variables, spl_spline *out) {
    static const double knots[] = {0, 0, 1, 1};
    size_t corners = (size_t)variables + 1, count = (size_t)1 << variables;
    double *points = SPL_NEW_ZEROED(ctx, double, count *corners);
    if (!points) {
        return spl_failure(ctx);
    }
    *out = (spl_spline){SPL_TENSOR, .tensor = {.axes = variables, .dimension = variables + 1, .points = points}};
    for (int i = 0; i < variables; i++) {
        out->tensor.axis[i] = (spl_axis){1, 2, knots, false};
    }
    for (size_t i = 0; i < count; i++) {
        size_t ones = 0;
        while (i & (count >> (ones + 1))) {
            ones++;
        }
        points[i * corners + ones] = 1;
    }
    return SPL_OK;
}

spl_status spl_simplex_collapse(spl_context *ctx, const spl_simplex *spline, spl_tensor *out) {
    double size = (spline->dimension + 1) * pow(spline->degree + 1, spline->variables);
    spl_simplex polynomial;
    spl_spline map, net;
    if (spl_admit(ctx, size, size * ldexp(spline->variables + 1, spline->variables)) ||
        spl_simplex_lift(ctx, spline, spline->weights, &polynomial) || collapsing_map(ctx, spline->variables, &map) ||
        spl_constant_net(ctx, &map, polynomial.points, spl_simplex_size(&polynomial), &net) ||
        spl_horner(ctx, &map, spline->degree, &net)) {
        return spl_failure(ctx);
    }
    *out = net.tensor;
    return spline->weights ? spl_tensor_project(ctx, out, out) : SPL_OK;
}
