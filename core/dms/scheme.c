/* Pfeifle and Seidel: Faster Evaluation of Quadratic Bivariate DMS Spline Surfaces.
 *
 * The paper's choice of triples gives quadratics 19 constant, 12 linear and 6 quadratic simplex splines. Here the
 * splines are keyed by their set of knots, which carries that choice to any degree, and lets a triple that is flat or
 * nearly so give way to the largest one. */
#include "dms/scheme.h"

#include "runtime/interner.h"

#include <string.h>

/* How much smaller than the largest triple the paper's may be. Losses multiply from degree to degree, but a quadratic
 * divides by such an area only once. */
#define SHARED_TOLERANCE 0x1p-7
#define OWN_TOLERANCE 0x1p-2

enum {
    COLLINEAR = UINT16_MAX
};

typedef uint32_t knot_set;

/* A scheme in the making. */
typedef struct draft {
    int degree;
    const double *knots[SPL_MAX_DMS_KNOTS];
    bool as_in_paper; /* whatever the knots */
    size_t count;
    size_t starts[SPL_MAX_DMS_DEGREE + 2];
    knot_set *sets;
    int *triples; /* as sets; they tell schemes apart */
    spl_recurrence *splines;
    uint16_t *slots; /* a hash table of positions plus one */
    size_t slot_count;
} draft;

double spl_scheme_size(int degree) {
    return 5.0 * degree * degree + (degree << degree) * 2 + 2;
}

double spl_planning_work(int degree) {
    return degree <= 2 ? 20 * spl_scheme_size(degree) : 100 * degree * spl_scheme_size(degree);
}

/* Counts every subset of a B-spline's knots by its last knot in each cloud: with three clouds, two, and one. */
static size_t most_splines(int degree) {
    return (spl_dms_point_count(degree) + 3 * (size_t)(degree + 1) + 3) << (degree + 1);
}

static double triple_area(const draft *self, const uint8_t *triple) {
    return spl_area(self->knots[triple[0]], self->knots[triple[1]], self->knots[triple[2]]);
}

static int list_knots(knot_set set, uint8_t *knots) {
    int count = 0;
    for (; set; set &= set - 1) {
        knots[count++] = (uint8_t)__builtin_ctz(set);
    }
    return count;
}

/* The last knot of each cloud. An empty cloud takes the first knot of the cloud before it, or else of the other. */
static knot_set paper_triple(int degree, knot_set set) {
    knot_set clouds[3], triple = 0;
    for (int c = 0; c < 3; c++) {
        clouds[c] = set & (((1U << (degree + 1)) - 1) << (c * (degree + 1)));
        triple |= clouds[c] ? 1U << (31 - __builtin_clz(clouds[c])) : 0;
    }
    for (int c = 0; c < 3; c++) {
        knot_set spare = clouds[(c + 2) % 3] & ~triple ? clouds[(c + 2) % 3] & ~triple : set & ~triple;
        triple |= clouds[c] ? 0 : spare & -spare;
    }
    return triple;
}

/* No knots, if all are collinear. Within the hull, coordinates in the largest triple stay between -1 and 1. */
static knot_set choose_triple(const draft *self, knot_set set) {
    knot_set paper = paper_triple(self->degree, set), largest = 0;
    if (self->as_in_paper) {
        return paper;
    }
    uint8_t knots[SPL_MAX_DMS_KNOTS];
    int count = list_knots(set, knots);
    double most = 0, paper_area = 0;
    for (int i = 0; i < count; i++) {
        for (int j = i + 1; j < count; j++) {
            for (int k = j + 1; k < count; k++) {
                double area = fabs(triple_area(self, (uint8_t[]){knots[i], knots[j], knots[k]}));
                knot_set triple = 1U << knots[i] | 1U << knots[j] | 1U << knots[k];
                paper_area = triple == paper ? area : paper_area;
                largest = area > most ? triple : largest;
                most = area > most ? area : most;
            }
        }
    }
    return paper_area > OWN_TOLERANCE * most ? paper : largest;
}

/* The position of the spline on a set of knots, which is added if it is new. */
static uint16_t find_spline(draft *self, knot_set set) {
    size_t slot = (size_t)(((uint64_t)(set * 2654435761U) * self->slot_count) >> 32);
    for (; self->slots[slot]; slot = slot + 1 < self->slot_count ? slot + 1 : 0) {
        if (self->sets[self->slots[slot] - 1] == set) {
            return self->slots[slot] - 1;
        }
    }
    knot_set triple = choose_triple(self, set);
    if (!triple) {
        return COLLINEAR;
    }
    self->sets[self->count] = set;
    self->triples[self->count] = (int)triple;
    self->splines[self->count] = (spl_recurrence){.children = {COLLINEAR, COLLINEAR, COLLINEAR}};
    list_knots(triple, self->splines[self->count].triple);
    self->slots[slot] = (uint16_t)++self->count;
    return (uint16_t)(self->count - 1);
}

/* Lists the splines from the highest degree down. */
static void draw_up(draft *self) {
    int n = self->degree;
    memset(self->slots, 0, self->slot_count * sizeof *self->slots);
    self->count = 0;
    for (int i = n; i >= 0; i--) {
        for (int j = n - i; j >= 0; j--) {
            find_spline(self, ((2U << i) - 1) | ((2U << j) - 1) << (n + 1) | ((2U << (n - i - j)) - 1) << (2 * n + 2));
        }
    }
    for (size_t level = 1, k = 0; level <= (size_t)n; level++) {
        for (self->starts[level] = self->count; k < self->starts[level]; k++) {
            spl_recurrence *spline = &self->splines[k];
            for (int c = 0; c < 3; c++) {
                spline->children[c] = find_spline(self, self->sets[k] & ~(1U << spline->triple[c]));
            }
        }
    }
    self->starts[n + 1] = self->count;
}

static spl_status keep_scheme(spl_context *ctx, const draft *self, spl_list *schemes) {
    uint16_t numbers[SPL_MAX_DMS_KNOTS][SPL_MAX_DMS_KNOTS] = {0}; /* of lines, plus one */
    spl_knot_line lines[SPL_MAX_DMS_KNOTS * SPL_MAX_DMS_KNOTS / 2];
    spl_recurrence *splines = spl_duplicate(ctx, self->splines, self->count, sizeof *splines);
    spl_scheme scheme = {.count = self->count, .splines = splines};
    memcpy(scheme.starts, self->starts, sizeof scheme.starts);
    for (size_t k = 0; splines && k < self->count; k++) {
        for (int c = 0; c < 3; c++) {
            spl_knot_line line = {splines[k].triple[c == 0], splines[k].triple[c == 2 ? 1 : 2]};
            if (!numbers[line.from][line.to]) {
                lines[scheme.line_count++] = line;
                numbers[line.from][line.to] = (uint16_t)scheme.line_count;
            }
            splines[k].sides[c] = numbers[line.from][line.to] - 1;
            splines[k].children[c] = splines[k].children[c] == COLLINEAR ? self->count : splines[k].children[c];
        }
    }
    scheme.lines = splines ? spl_duplicate(ctx, lines, scheme.line_count, sizeof *lines) : NULL;
    return scheme.lines ? spl_list_append(ctx, schemes, &scheme, 1) : spl_failure(ctx);
}

static void measure_triples(const draft *self, const spl_scheme *scheme, double *areas) {
    for (size_t k = 0; k < scheme->count; k++) {
        areas[k] = triple_area(self, scheme->splines[k].triple);
    }
}

/* A linear spline has four triples: its own, and its children. */
static bool suits_paper(const draft *self, const spl_scheme *scheme, const double *areas) {
    bool suits = true;
    for (size_t k = scheme->starts[self->degree - 1]; k < scheme->starts[self->degree]; k++) {
        for (int c = 0; c < 3; c++) {
            suits &= fabs(areas[k]) > SHARED_TOLERANCE * fabs(areas[scheme->splines[k].children[c]]);
        }
    }
    return suits;
}

/* A B-spline is its simplex spline times the area of its clouds' last knots. */
static void turn_into_scales(const draft *self, const spl_scheme *scheme, bool is_shared, double *areas) {
    for (size_t k = 0; k < scheme->starts[1]; k++) {
        double normaliser = areas[k];
        if (!is_shared) {
            uint8_t last[3];
            list_knots(paper_triple(self->degree, self->sets[k]), last);
            normaliser = triple_area(self, last);
        }
        areas[k] = fabs(normaliser) / areas[k];
    }
    for (size_t k = scheme->starts[1]; k < scheme->starts[self->degree]; k++) {
        areas[k] = 1 / areas[k];
    }
    for (size_t k = scheme->starts[self->degree]; k < scheme->count; k++) {
        areas[k] = areas[k] != 0 ? 1 / fabs(areas[k]) : 0;
    }
}

typedef struct planner {
    draft draft;
    spl_interner names; /* of the schemes, by their triples */
    spl_list schemes, scales;
    double *areas;
} planner;

static spl_status add_scheme(spl_context *ctx, planner *self, uint32_t *number) {
    draw_up(&self->draft);
    if (spl_intern(ctx, &self->names, self->draft.triples, self->draft.count, number)) {
        return spl_failure(ctx);
    }
    return *number < self->schemes.count ? SPL_OK : keep_scheme(ctx, &self->draft, &self->schemes);
}

static spl_status plan_triangle(spl_context *ctx, planner *self, const spl_dms *spline, size_t triangle,
                                spl_triangle_plan *out) {
    int degree = spline->degree;
    for (int corner = 0; corner < 3; corner++) {
        for (int k = 0; k <= degree; k++) {
            self->draft.knots[corner * (degree + 1) + k] = spl_cloud(spline, triangle, corner) + 2 * k;
        }
    }
    const spl_scheme *scheme = self->schemes.items;
    bool is_shared = degree <= 2;
    out->scheme = 0;
    if (is_shared) {
        measure_triples(&self->draft, scheme, self->areas);
        is_shared = degree == 1 || suits_paper(&self->draft, scheme, self->areas);
    }
    if (!is_shared) {
        if (add_scheme(ctx, self, &out->scheme)) {
            return spl_failure(ctx);
        }
        scheme = (const spl_scheme *)self->schemes.items + out->scheme;
        measure_triples(&self->draft, scheme, self->areas);
    }
    turn_into_scales(&self->draft, scheme, is_shared, self->areas);
    out->scales = (uint32_t)self->scales.count;
    if (self->scales.count > UINT32_MAX) {
        return SPL_FAIL(ctx, SPL_TOO_LARGE, "result_too_large", "", "too many triangles for this degree");
    }
    if (spl_list_append(ctx, &self->scales, self->areas, scheme->count)) {
        return spl_failure(ctx);
    }
    return spl_spend(ctx, spl_planning_work(degree));
}

static spl_status start_planner(spl_context *ctx, int degree, planner *self) {
    size_t most = most_splines(degree);
    *self = (planner){.draft = {.degree = degree,
                                .sets = SPL_NEW(ctx, knot_set, most),
                                .triples = SPL_NEW(ctx, int, most),
                                .splines = SPL_NEW(ctx, spl_recurrence, most),
                                .slots = SPL_NEW(ctx, uint16_t, most + 1),
                                .slot_count = most + 1},
                      .names = SPL_INTERNER,
                      .schemes = SPL_LIST_OF(spl_scheme),
                      .scales = SPL_LIST_OF(double),
                      .areas = SPL_NEW(ctx, double, most)};
    draft *paper = &self->draft;
    if (!paper->sets || !paper->triples || !paper->splines || !paper->slots || !self->areas) {
        return spl_failure(ctx);
    }
    uint32_t number = 0;
    paper->as_in_paper = true;
    spl_status status = degree <= 2 ? add_scheme(ctx, self, &number) : SPL_OK;
    paper->as_in_paper = false;
    return status;
}

spl_status spl_plan_triangles(spl_context *ctx, const spl_dms *spline, const uint32_t *triangles, size_t count,
                              spl_dms_plan *out) {
    planner self;
    spl_triangle_plan *plans = SPL_NEW(ctx, spl_triangle_plan, count);
    if (!plans || start_planner(ctx, spline->degree, &self) ||
        spl_list_reserve(ctx, &self.scales, count * (size_t)spl_scheme_size(spline->degree))) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < count; i++) {
        if (plan_triangle(ctx, &self, spline, triangles ? triangles[i] : i, &plans[i])) {
            return spl_failure(ctx);
        }
    }
    *out = (spl_dms_plan){spl_duplicate(ctx, self.schemes.items, self.schemes.count, sizeof(spl_scheme)), plans, 0,
                          self.scales};
    for (size_t k = 0; out->schemes && k < self.schemes.count; k++) {
        out->most_splines = out->schemes[k].count > out->most_splines ? out->schemes[k].count : out->most_splines;
    }
    spl_list_free(ctx, &self.schemes);
    spl_interner_free(ctx, &self.names);
    return out->schemes ? SPL_OK : spl_failure(ctx);
}
