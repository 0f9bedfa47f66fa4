#include "algebra/windows.h"

#include "algebra/patterns.h"

/* Where a knot sequence stands in the mesh, if it was last met starting at this break. */
typedef struct sighting {
    uint32_t start_plus_one;
    uint32_t row;
} sighting;

/* One factor's blossom mesh as it grows. Neighbouring windows share most of their sequences. */
typedef struct mesh_builder {
    const spl_axis *axis;
    const spl_interner *shapes;
    size_t span;       /* of the factor, at the present break */
    size_t valid_from; /* the same sequence has another value beyond a jump */
    size_t ring;       /* a power of two above the breaks in one window */
    spl_list sightings, firsts, arguments;
    spl_list new_hands; /* room for those that got a row at the latest break */
    size_t new_hand_count;
} mesh_builder;

/* Moves to a break, and makes room for `most` new rows. */
static spl_status advance(spl_context *ctx, mesh_builder *mesh, double knot, bool jump, size_t most) {
    while (mesh->axis->knots[mesh->span + 1] <= knot) {
        mesh->span++;
    }
    mesh->valid_from = jump ? mesh->firsts.count : mesh->valid_from;
    size_t unseen = spl_interned_count(mesh->shapes) * mesh->ring - mesh->sightings.count;
    if (unseen > 0) {
        sighting *added = spl_list_extend(ctx, &mesh->sightings, unseen);
        if (!added) {
            return spl_failure(ctx);
        }
        memset(added, 0, unseen * sizeof *added);
    }
    if (mesh->firsts.count + most > UINT32_MAX) {
        return spl_admit(ctx, (double)SIZE_MAX * 2, 0);
    }
    if (spl_list_reserve(ctx, &mesh->firsts, most) || spl_list_reserve(ctx, &mesh->new_hands, most) ||
        spl_list_reserve(ctx, &mesh->arguments, most * (size_t)mesh->axis->degree)) {
        return spl_failure(ctx);
    }
    return SPL_OK;
}

static inline sighting *sighting_of(const mesh_builder *mesh, spl_hand hand, size_t position) {
    return (sighting *)mesh->sightings.items + hand.shape * mesh->ring + ((position + hand.start) & (mesh->ring - 1));
}

/* Here and below, `breaks` starts at break number `position`. */
static inline void add_row(mesh_builder *mesh, spl_hand hand, const spl_break *breaks, size_t position) {
    size_t degree = (size_t)mesh->axis->degree, row = mesh->firsts.count++;
    const int *shapes = mesh->shapes->text.items;
    double *arguments = mesh->arguments.items;
    for (size_t k = 0; k < degree; k++) {
        arguments[row * degree + k] = breaks[hand.start + (size_t)shapes[hand.shape * degree + k]].value;
    }
    mesh->arguments.count += degree;
    ((size_t *)mesh->firsts.items)[row] = mesh->span - degree;
    *sighting_of(mesh, hand, position) = (sighting){(uint32_t)position + hand.start + 1, (uint32_t)row};
}

/* Gives each deal's term the mesh row of one factor's hand. */
static void place_hands(mesh_builder *mesh, int factor, const spl_break *breaks, size_t position, const spl_deal *deals,
                        size_t count, spl_term *terms) {
    spl_hand *new_hands = mesh->new_hands.items;
    mesh->new_hand_count = 0;
    for (size_t i = 0; i < count; i++) {
        spl_hand hand = deals[i].hand[factor];
        const sighting *seen = sighting_of(mesh, hand, position);
        if (seen->start_plus_one != position + hand.start + 1 || seen->row < mesh->valid_from) {
            add_row(mesh, hand, breaks, position);
            new_hands[mesh->new_hand_count++] = hand;
        }
        terms[i].index[factor] = seen->row;
        terms[i].weight = deals[i].weight;
    }
}

typedef struct planner {
    spl_patterns patterns;
    mesh_builder meshes[2];
    spl_list starts, terms;
    size_t latest_pattern, repeats;
} planner;

/* Once a pattern has lasted longer than the windows reach, each break does what the one before it did. */
static void repeat_break(planner *self, const spl_break *breaks, size_t position, size_t count, spl_term *terms) {
    uint32_t added[2];
    for (int factor = 0; factor < 2; factor++) {
        mesh_builder *mesh = &self->meshes[factor];
        added[factor] = (uint32_t)mesh->new_hand_count;
        for (size_t i = 0; i < mesh->new_hand_count; i++) {
            add_row(mesh, ((const spl_hand *)mesh->new_hands.items)[i], breaks, position);
        }
    }
    for (const spl_term *earlier = terms - count, *end = terms; earlier < end; earlier++) {
        *terms++ = (spl_term){{earlier->index[0] + added[0], earlier->index[1] + added[1]}, earlier->weight};
    }
}

static spl_status plan_break(spl_context *ctx, planner *self, const spl_break *breaks, size_t position) {
    spl_pattern pattern;
    if (spl_find_pattern(ctx, &self->patterns, breaks, &pattern)) {
        return spl_failure(ctx);
    }
    size_t windows = (size_t)breaks->multiplicity, count = pattern.starts[windows] - pattern.starts[0];
    size_t *starts = spl_list_extend(ctx, &self->starts, windows), first_term = self->terms.count;
    spl_term *terms = starts ? spl_list_extend(ctx, &self->terms, count) : NULL;
    if (!terms) {
        return spl_failure(ctx);
    }
    for (size_t k = 0; k < windows; k++) {
        starts[k] = first_term + pattern.starts[k] - pattern.starts[0];
    }
    int total = self->patterns.degree[0] + self->patterns.degree[1];
    for (int factor = 0; factor < 2; factor++) {
        if (advance(ctx, &self->meshes[factor], breaks->value, breaks->multiplicity > total, count)) {
            return spl_failure(ctx);
        }
    }
    self->repeats = pattern.starts[0] == self->latest_pattern ? self->repeats + 1 : 0;
    self->latest_pattern = pattern.starts[0];
    if (self->repeats > 2 * self->meshes[0].ring) {
        repeat_break(self, breaks, position, count, terms);
    } else {
        for (int factor = 0; factor < 2; factor++) {
            place_hands(&self->meshes[factor], factor, breaks, position, pattern.deals + pattern.starts[0], count,
                        terms);
        }
    }
    return spl_spend(ctx, (double)count * (total + 10));
}

static spl_status finish_mesh(spl_context *ctx, mesh_builder *mesh, spl_band *out) {
    int degree = mesh->axis->degree;
    *out = (spl_band){mesh->firsts.count, degree + 1, mesh->firsts.items, NULL};
    out->weights = spl_allocate(ctx, out->rows, out->width * sizeof(double));
    if (!out->weights || spl_band_blossoms(ctx, mesh->axis, mesh->arguments.items, (size_t)degree, out)) {
        return spl_failure(ctx);
    }
    spl_list_free(ctx, &mesh->sightings);
    spl_list_free(ctx, &mesh->arguments);
    spl_list_free(ctx, &mesh->new_hands);
    return SPL_OK;
}

/* Every break has more knots than the lower degree, which limits how many breaks a window reaches. */
static size_t ring_size(int degree_a, int degree_b) {
    int lower = degree_a < degree_b ? degree_a : degree_b;
    size_t reach = (size_t)(degree_a + degree_b) / (size_t)(lower + 1) + 2, ring = 2;
    while (ring < reach) {
        ring *= 2;
    }
    return ring;
}

spl_status spl_plan_windows(spl_context *ctx, const spl_product_axis *axis, size_t begin, size_t end,
                            spl_windows *out) {
    int degree_a = axis->factor[0]->degree, degree_b = axis->factor[1]->degree;
    planner self = {.patterns = spl_patterns_for(degree_a, degree_b),
                    .starts = SPL_LIST_OF(size_t),
                    .terms = SPL_LIST_OF(spl_term)};
    for (int factor = 0; factor < 2; factor++) {
        self.meshes[factor] = (mesh_builder){.axis = axis->factor[factor],
                                             .shapes = &self.patterns.shapes[factor],
                                             .span = spl_axis_span(axis->factor[factor], axis->breaks[begin].value),
                                             .ring = ring_size(degree_a, degree_b),
                                             .sightings = SPL_LIST_OF(sighting),
                                             .firsts = SPL_LIST_OF(size_t),
                                             .arguments = SPL_LIST_OF(double),
                                             .new_hands = SPL_LIST_OF(spl_hand)};
    }
    for (size_t k = begin; k < end; k++) {
        if (plan_break(ctx, &self, axis->breaks + k, k - begin)) {
            return spl_failure(ctx);
        }
    }
    if (spl_list_append(ctx, &self.starts, &self.terms.count, 1) || finish_mesh(ctx, &self.meshes[0], &out->mesh[0]) ||
        finish_mesh(ctx, &self.meshes[1], &out->mesh[1])) {
        return spl_failure(ctx);
    }
    spl_patterns_free(ctx, &self.patterns);
    out->windows = (spl_bilinear){self.starts.count - 1, self.starts.items, self.terms.items};
    out->storage[0] = self.starts;
    out->storage[1] = self.terms;
    out->storage[2] = self.meshes[0].firsts;
    out->storage[3] = self.meshes[1].firsts;
    return SPL_OK;
}

void spl_windows_free(spl_context *ctx, spl_windows *plan) {
    for (size_t i = 0; i < sizeof plan->storage / sizeof *plan->storage; i++) {
        spl_list_free(ctx, &plan->storage[i]);
    }
}
