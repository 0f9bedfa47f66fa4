/* Over each tile, the difference between surface and image is a quadratic, whose extremes are found exactly. Its three
 * coordinates, along the triangle's normal and in its plane, each have a lane. */
#include "mesh/deviation.h"

typedef struct quadratic {
    spl_quad one, x, y, xx, xy, yy;
} quadratic;

typedef struct search {
    const spl_image *image;
    spl_quad frame[3]; /* what each coordinate of space adds to the lanes */
    quadratic flat;    /* the image, about its first corner */
    spl_uv low, high;
    spl_excess excess;
} search;

SPL_INLINE spl_quad turned(const search *self, spl_xyz vector) {
    return vector.x * self->frame[0] + vector.y * self->frame[1] + vector.z * self->frame[2];
}

SPL_INLINE spl_quad choose(spl_quad_bits mask, spl_quad chosen, spl_quad otherwise) {
    return (spl_quad)((mask & (spl_quad_bits)chosen) | (~mask & (spl_quad_bits)otherwise));
}

SPL_INLINE double length_of(spl_quad quad) {
    return sqrt(quad[0] * quad[0] + quad[1] * quad[1] + quad[2] * quad[2]);
}

/* The same function about another origin. */
SPL_INLINE quadratic shifted(const quadratic *f, spl_uv by) {
    spl_quad x = f->x + by.u * f->xx + by.v * f->xy, y = f->y + by.v * f->yy;
    return (quadratic){
        f->one + by.u * x + by.v * y, x + by.u * f->xx, y + by.v * f->yy + by.u * f->xy, f->xx, f->xy, f->yy};
}

static void begin_search(const spl_image *image, search *self) {
    const spl_xyz *corners = image->corners;
    spl_xyz normal = xyz_unit(xyz_area(corners[0], corners[1], corners[2]));
    normal = xyz_dot(normal, normal) > 0.5 ? normal : (spl_xyz){0, 0, 1};
    spl_xyz first = xyz_perpendicular(normal), second = xyz_cross(normal, first);
    self->frame[0] = (spl_quad){normal.x, first.x, second.x, 0};
    self->frame[1] = (spl_quad){normal.y, first.y, second.y, 0};
    self->frame[2] = (spl_quad){normal.z, first.z, second.z, 0};

    /* In the barycentric coordinates s and t of the second and third corner, and then in the parameters. */
    spl_quad bows[3];
    for (int k = 0; k < 3; k++) {
        bows[k] = 4 * turned(self, image->slides[k]);
    }
    spl_quad fs = turned(self, xyz_minus(corners[1], corners[0])) + bows[0];
    spl_quad ft = turned(self, xyz_minus(corners[2], corners[0])) + bows[2];
    spl_quad fss = -bows[0], fst = bows[1] - bows[0] - bows[2], ftt = -bows[2];
    const spl_uv *at = image->at;
    double per_area = 1 / uv_turn(at[0], at[1], at[2]);
    spl_uv s = {(at[2].v - at[0].v) * per_area, (at[0].u - at[2].u) * per_area};
    spl_uv t = {(at[0].v - at[1].v) * per_area, (at[1].u - at[0].u) * per_area};
    self->flat = (quadratic){turned(self, corners[0]),
                             s.u * fs + t.u * ft,
                             s.v * fs + t.v * ft,
                             s.u * s.u * fss + s.u * t.u * fst + t.u * t.u * ftt,
                             2 * s.u * s.v * fss + (s.u * t.v + s.v * t.u) * fst + 2 * t.u * t.v * ftt,
                             s.v * s.v * fss + s.v * t.v * fst + t.v * t.v * ftt};
    self->image = image;
    self->low = self->high = at[0];
    for (int k = 1; k < 3; k++) {
        self->low = (spl_uv){spl_lesser(self->low.u, at[k].u), spl_lesser(self->low.v, at[k].v)};
        self->high = (spl_uv){spl_greater(self->high.u, at[k].u), spl_greater(self->high.v, at[k].v)};
    }
}

/* Per lane, the largest magnitude so far and its place. */
typedef struct peak {
    spl_quad size, x, y;
} peak;

SPL_INLINE void consider(const quadratic *f, spl_quad x, spl_quad y, spl_quad_bits allowed, peak *best) {
    spl_quad size = SPL_QUAD_ABS(f->one + x * (f->x + x * f->xx + y * f->xy) + y * (f->y + y * f->yy));
    spl_quad_bits larger = allowed & (size > best->size);
    *best = (peak){choose(larger, size, best->size), choose(larger, x, best->x), choose(larger, y, best->y)};
}

/* It lies at a corner, at the turning point of a side, or at the stationary point. A division by zero gives a place
 * that fails its test. */
static peak peak_over(const quadratic *f, spl_polygon polygon, spl_uv origin) {
    const spl_quad zero = {0};
    const spl_quad_bits always = zero == 0;
    spl_quad per_determinant = 1 / (4 * f->xx * f->yy - f->xy * f->xy);
    spl_quad x = (f->xy * f->y - 2 * f->yy * f->x) * per_determinant;
    spl_quad y = (f->xy * f->x - 2 * f->xx * f->y) * per_determinant;
    spl_quad_bits inside = always;
    spl_uv from = uv_minus(polygon.corners[polygon.count - 1], origin);
    peak best = {zero, zero + from.u, zero + from.v};
    for (size_t i = 0; i < polygon.count; i++) {
        spl_uv to = uv_minus(polygon.corners[i], origin), step = uv_minus(to, from);
        spl_quad bend = step.u * (step.u * f->xx + step.v * f->xy) + step.v * step.v * f->yy;
        spl_quad slope = step.u * (f->x + 2 * from.u * f->xx + from.v * f->xy) +
                         step.v * (f->y + 2 * from.v * f->yy + from.u * f->xy);
        spl_quad share = -0.5 * slope / bend;
        consider(f, zero + to.u, zero + to.v, always, &best);
        consider(f, from.u + share * step.u, from.v + share * step.v, (share > 0) & (share < 1), &best);
        inside &= step.u * (y - from.v) >= step.v * (x - from.u);
        from = to;
    }
    consider(f, x, y, inside & (SPL_QUAD_ABS(x) + SPL_QUAD_ABS(y) < INFINITY), &best);
    return best;
}

static void search_tile(search *self, const spl_tile *tile) {
    const spl_xyz *terms = tile->terms;
    quadratic surface = {turned(self, terms[SPL_ONE]), turned(self, terms[SPL_X]),  turned(self, terms[SPL_Y]),
                         turned(self, terms[SPL_XX]),  turned(self, terms[SPL_XY]), turned(self, terms[SPL_YY])};

    /* About the middle of the box that tile and triangle share, where a rough bound often settles it. */
    spl_uv low = {spl_greater(tile->low.u, self->low.u), spl_greater(tile->low.v, self->low.v)};
    spl_uv high = {spl_lesser(tile->high.u, self->high.u), spl_lesser(tile->high.v, self->high.v)};
    spl_uv middle = uv_between(low, high, 0.5), half = uv_minus(high, middle);
    quadratic a = shifted(&surface, uv_minus(middle, tile->centre));
    quadratic b = shifted(&self->flat, uv_minus(middle, self->image->at[0]));
    quadratic f = {a.one - b.one, a.x - b.x, a.y - b.y, a.xx - b.xx, a.xy - b.xy, a.yy - b.yy};
    spl_quad xx = half.u * half.u / 2 * f.xx, yy = half.v * half.v / 2 * f.yy;
    spl_quad rough = SPL_QUAD_ABS(f.one + xx + yy) + SPL_QUAD_ABS(xx) + SPL_QUAD_ABS(yy) + half.u * SPL_QUAD_ABS(f.x) +
                     half.v * SPL_QUAD_ABS(f.y) + half.u * half.v * SPL_QUAD_ABS(f.xy);
    if (length_of(rough) + tile->error <= self->excess.distance) {
        return;
    }

    spl_uv corners[4];
    spl_clipping_room room;
    spl_polygon part = spl_polygon_intersect(spl_tile_outline(tile, corners), (spl_polygon){self->image->at, 3}, &room);
    if (part.count == 0) {
        return;
    }
    peak best = peak_over(&f, part, middle);
    double distance = length_of(best.size) + tile->error;
    if (distance > self->excess.distance) {
        int lane = best.size[1] > best.size[0];
        lane = best.size[2] > best.size[lane] ? 2 : lane;
        self->excess.distance = distance;
        self->excess.at = (spl_uv){middle.u + best.x[lane], middle.v + best.y[lane]};
    }
}

/* Whether a box shares area with the triangle: no side of either separates them. */
SPL_INLINE bool overlaps(const search *self, const spl_box *box) {
    bool result = (box->low[0] < self->high.u) & (box->high[0] > self->low.u) & (box->low[1] < self->high.v) &
                  (box->high[1] > self->low.v);
    const spl_uv *at = self->image->at;
    SPL_UNROLL
    for (int k = 0; k < 3; k++) {
        spl_uv from = at[k], step = uv_minus(at[(k + 1) % 3], from);
        result &= spl_greater(step.u * (box->low[1] - from.v), step.u * (box->high[1] - from.v)) >
                  spl_lesser(step.v * (box->low[0] - from.u), step.v * (box->high[0] - from.u));
    }
    return result;
}

spl_excess SPL_KERNEL(spl_image_excess)(const spl_tiles *tiles, const spl_image *image, double limit) {
    search self;
    begin_search(image, &self);
    self.excess = (spl_excess){.distance = limit};
    const spl_box_node *pending[SPL_BOX_TREE_DEPTH + 1];
    pending[0] = tiles->trees[image->chart];
    for (size_t count = 1; count > 0;) {
        const spl_box_node *node = pending[--count];
        if (node->second == 0) {
            search_tile(&self, tiles->tiles[node->item]);
            self.excess.tiles++;
            continue;
        }
        pending[count] = node + node->second;
        count += overlaps(&self, &node[node->second].box);
        pending[count] = node + 1;
        count += overlaps(&self, &node[1].box);
    }
    return self.excess;
}
