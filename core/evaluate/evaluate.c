/* Evaluation of any kind of spline: one pass over the parameters, in chunks that stay in the cache. */
#include "evaluate/derive.h"
#include "evaluate/geometry.h"
#include "runtime/parallel.h"

#include <math.h>

enum {
    CHUNK_NUMBERS = 1536, /* per array of a chunk */
    GEOMETRY_WORK = 30,
};

typedef struct evaluation {
    const spl_sampler *sampler;
    spl_parameters parameters;
    const spl_grid *grid; /* NULL: point by point */
    const int *orders;    /* the point, the caller's derivatives, then those for the geometry */
    size_t kept, order_count;
    size_t group, chunk; /* parameters in an item of the parallel loop, and in one batch */
    spl_values values;
} evaluation;

/* Some consecutive parameters, and the room to work on them. */
typedef struct chunk {
    size_t begin, count;
    double *at;
    double **out; /* per order */
    double *shapes;
} chunk;

static spl_status derive(spl_context *ctx, const evaluation *self, const chunk *part, spl_quantity quantity,
                         double *out) {
    spl_samples samples = {&self->parameters,
                           part->begin,
                           part->count,
                           self->orders + self->kept * (size_t)self->sampler->variables,
                           self->order_count - self->kept,
                           part->out + self->kept,
                           self->grid != NULL};
    return spl_derive(ctx, &samples, quantity, out);
}

static spl_status derive_surface_curvature(spl_context *ctx, const evaluation *self, const chunk *part) {
    const spl_values *values = &self->values;
    if (derive(ctx, self, part, SPL_CURVATURE, part->shapes)) {
        return spl_failure(ctx);
    }
    for (size_t k = 0, i = part->begin; k < part->count; k++, i++) {
        double a = part->shapes[3 * k], b = part->shapes[3 * k + 1], c = part->shapes[3 * k + 2];
        double mean = (a + c) / 2, gap = sqrt((a - c) * (a - c) / 4 + b * b);
        gap = gap > 1e-150 && gap < 1e150 ? gap : hypot((a - c) / 2, b);
        values->gaussian[i] = a * c - b * b;
        values->mean[i] = mean;
        values->principal[2 * i] = mean + gap;
        values->principal[2 * i + 1] = mean - gap;
    }
    return spl_require_finite(ctx, values->gaussian + part->begin, part->count);
}

static spl_status derive_geometry(spl_context *ctx, const evaluation *self, const chunk *part) {
    const spl_values *values = &self->values;
    size_t frame = (size_t)self->sampler->variables * (size_t)values->dimension;
    if ((values->tangents && derive(ctx, self, part, SPL_TANGENTS, values->tangents + part->begin * frame)) ||
        (values->normals && derive(ctx, self, part, SPL_NORMALS, values->normals + part->begin * 3)) ||
        (values->curvature && derive(ctx, self, part, SPL_CURVATURE, values->curvature + part->begin))) {
        return spl_failure(ctx);
    }
    return values->gaussian ? derive_surface_curvature(ctx, self, part) : SPL_OK;
}

static spl_status sample_chunk(spl_context *ctx, const evaluation *self, const chunk *part) {
    if (self->grid) {
        return self->grid->sample(ctx, self->grid, part->begin, part->count, part->out);
    }
    spl_batch batch = {
        .count = part->count, .orders = self->orders, .order_count = self->order_count, .out = part->out};
    if (self->sampler->notices_strays) {
        bool strays = false;
        spl_batch hopeful = batch;
        hopeful.at = spl_parameters_given(&self->parameters, part->begin, part->count, part->at);
        hopeful.strays = &strays;
        spl_status status = self->sampler->sample(ctx, self->sampler, &hopeful);
        if (status || !strays) {
            return status;
        }
    }
    if (spl_parameters_read(ctx, &self->parameters, part->begin, part->count, part->at, &batch.at)) {
        return spl_failure(ctx);
    }
    return self->sampler->sample(ctx, self->sampler, &batch);
}

static spl_status evaluate_chunk(spl_context *ctx, const evaluation *self, const chunk *part) {
    const spl_values *values = &self->values;
    size_t dimension = (size_t)values->dimension;
    part->out[0] = values->points + part->begin * dimension;
    for (size_t k = 1; k < self->kept; k++) {
        part->out[k] = values->derivatives + ((k - 1) * values->count + part->begin) * dimension;
    }
    spl_mark mark = spl_take_mark(ctx);
    if (sample_chunk(ctx, self, part)) {
        return spl_failure(ctx);
    }
    spl_release(ctx, mark);
    for (size_t k = 0; k < self->kept; k++) {
        if (spl_require_finite(ctx, part->out[k], part->count * dimension)) {
            return spl_failure(ctx);
        }
    }
    return derive_geometry(ctx, self, part);
}

static spl_status evaluate_range(spl_context *ctx, const void *data, size_t first_group, size_t end_group) {
    const evaluation *self = data;
    size_t begin = first_group * self->group, end = end_group * self->group;
    end = end < self->values.count ? end : self->values.count;
    size_t most = end - begin < self->chunk ? end - begin : self->chunk,
           numbers = most * (size_t)self->values.dimension;
    chunk part = {.at = SPL_NEW(ctx, double, most *(size_t)self->sampler->variables),
                  .out = SPL_NEW(ctx, double *, self->order_count),
                  .shapes = SPL_NEW(ctx, double, self->values.gaussian ? 3 * most : 1)};
    if (!part.at || !part.out || !part.shapes) {
        return spl_failure(ctx);
    }
    for (size_t k = self->kept; k < self->order_count; k++) {
        part.out[k] = SPL_NEW(ctx, double, numbers);
        if (!part.out[k]) {
            return spl_failure(ctx);
        }
    }
    for (part.begin = begin; part.begin < end; part.begin += part.count) {
        part.count = end - part.begin < most ? end - part.begin : most;
        if (evaluate_chunk(ctx, self, &part)) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

static spl_status refuse_geometry(spl_context *ctx, const spl_sampler *sampler, const char *field, const char *needs) {
    return SPL_REFUSE(ctx, "unsupported_shape", SPL_TEXT("/%s", field),
                      "`%s` needs %s; this spline has %d variable%s and dimension %d", field, needs, sampler->variables,
                      sampler->variables == 1 ? "" : "s", sampler->dimension);
}

static spl_status check_options(spl_context *ctx, const spl_sampler *sampler, const spl_evaluate_options *options) {
    size_t variables = (size_t)sampler->variables;
    bool surface = variables == 2 && sampler->dimension == 3;
    if (options->grid ? options->at != NULL : !options->at && options->count > 0) {
        return SPL_REFUSE(ctx, "conflicting_fields", "/at", "give either `at` or `grid`");
    }
    if (options->normals && !surface) {
        return refuse_geometry(ctx, sampler, "normals", "a surface of dimension 3");
    }
    if (options->tangents && variables > 2) {
        return refuse_geometry(ctx, sampler, "tangents", "a curve or a surface");
    }
    if (options->curvature && !surface && (variables != 1 || sampler->dimension < 2)) {
        return refuse_geometry(ctx, sampler, "curvature",
                               "a curve of dimension 2 or more, or a surface of dimension 3");
    }
    for (size_t i = 0; i < options->derivative_count * variables; i++) {
        if (options->derivatives[i] < 0 || options->derivatives[i] > SPL_MAX_DEGREE) {
            return SPL_REFUSE(ctx, "out_of_range", SPL_TEXT("/derivatives/%zu/%zu", i / variables, i % variables),
                              "the order of a derivative must be from 0 to %d, not %d", SPL_MAX_DEGREE,
                              options->derivatives[i]);
        }
    }
    return SPL_OK;
}

static spl_status list_orders(spl_context *ctx, const spl_evaluate_options *options, evaluation *self) {
    static const int for_curves[] = {1, 2}, for_surfaces[] = {1, 0, 0, 1, 2, 0, 1, 1, 0, 2};
    size_t variables = (size_t)self->sampler->variables, added = options->normals || options->tangents ? variables : 0;
    if (options->curvature) {
        added = variables == 1 ? 2 : 5;
    }
    self->kept = 1 + options->derivative_count;
    self->order_count = self->kept + added;
    int *orders = SPL_NEW_ZEROED(ctx, int, self->order_count *variables);
    if (!orders) {
        return spl_failure(ctx);
    }
    if (options->derivative_count > 0) {
        memcpy(orders + variables, options->derivatives, options->derivative_count * variables * sizeof *orders);
    }
    memcpy(orders + self->kept * variables, variables == 1 ? for_curves : for_surfaces,
           added * variables * sizeof *orders);
    self->orders = orders;
    return SPL_OK;
}

static spl_status allocate_values(spl_context *ctx, const spl_evaluate_options *options, double count, double work,
                                  evaluation *self) {
    spl_values *values = &self->values;
    size_t dimension = (size_t)self->sampler->dimension, variables = (size_t)self->sampler->variables;
    size_t bends = options->curvature && variables == 2;
    const struct {
        double **array;
        size_t width;
    } arrays[] = {
        {&values->points, dimension},
        {&values->derivatives, options->derivative_count * dimension},
        {&values->normals, options->normals ? 3 : 0},
        {&values->tangents, options->tangents ? variables * dimension : 0},
        {&values->curvature, options->curvature && variables == 1},
        {&values->gaussian, bends},
        {&values->mean, bends},
        {&values->principal, 2 * bends},
    };
    size_t width = 0;
    for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++) {
        width += arrays[k].width;
    }
    if (spl_admit(ctx, count * (double)width, count * work)) {
        return spl_failure(ctx);
    }
    *values = (spl_values){.count = (size_t)count, .dimension = self->sampler->dimension};
    for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++) {
        *arrays[k].array = arrays[k].width > 0 ? SPL_NEW(ctx, double, values->count *arrays[k].width) : NULL;
        if (arrays[k].width > 0 && !*arrays[k].array) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

spl_status spl_evaluate_sampler(spl_context *ctx, const spl_sampler *sampler, const spl_evaluate_options *options,
                                spl_values *out) {
    evaluation self = {.sampler = sampler};
    if (check_options(ctx, sampler, options) || list_orders(ctx, options, &self)) {
        return spl_failure(ctx);
    }
    double work = sampler->work * (double)self.order_count + (self.order_count > self.kept ? GEOMETRY_WORK : 0);
    if (allocate_values(ctx, options, spl_parameters_count(options, sampler->variables), work, &self)) {
        return spl_failure(ctx);
    }
    spl_mark mark = spl_take_mark(ctx);
    if (spl_parameters_make(ctx, sampler, options, &self.parameters)) {
        return spl_failure(ctx);
    }
    if (self.parameters.checked && sampler->plan_grid && self.values.count > 0 &&
        sampler->plan_grid(ctx, sampler, self.parameters.grid, self.orders, self.order_count, &self.grid)) {
        return spl_failure(ctx);
    }
    self.group = sampler->best_batch > SPL_MAX_LANES ? sampler->best_batch : SPL_MAX_LANES;
    self.chunk = (1 + (CHUNK_NUMBERS - 1) / (self.group * (size_t)sampler->dimension)) * self.group;
    size_t groups = (self.values.count + self.group - 1) / self.group;
    if (spl_parallel_for(ctx, groups, (double)self.group * (self.grid ? self.grid->work : work), evaluate_range,
                         &self)) {
        return spl_failure(ctx);
    }
    spl_release(ctx, mark);
    *out = self.values;
    return SPL_OK;
}
