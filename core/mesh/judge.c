#include "mesh/judge.h"

#include "mesh/deviation.h"

/* The least cosine between the normal of a triangle and those at its corners. */
#define LEAST_AGREEMENT 0.1

/* A side that must become several is cut into parts with this share of the tolerance. */
#define AIM 0.85

/* A point is near a side, or on it, within these shares of the face's height. */
#define NEAR_SIDE 0.15
#define ON_SIDE 0.01

/* Normals that are opposed to within this angle, in radians, are taken for the two sides of a fold. */
#define OPPOSED 0.1

enum {
    FREE_REPAIRS = 12,
    FOLD_GRAINS = 64, /* sides at a fold stay about this long */
};

/* An urgency above all others. */
#define FIRST 1e9

/* The cosines of angles in the metric that are too wide. */
#define BLUNT (-0.6)
#define BLUNT_AT_BORDER (-0.1)

/* Splits a side so that both halves hold a whole number of equal parts. */
static spl_verdict split_into(int side, double parts, double urgency) {
    double whole = ceil(spl_clamp(parts, (spl_interval){2, 1e9}));
    return (spl_verdict){.urgency = urgency, .side = side, .share = floor(whole / 2) / whole};
}

static void keep_worse(spl_verdict *verdict, spl_verdict other) {
    if (other.urgency > verdict->urgency) {
        *verdict = other;
    }
}

static spl_verdict judge_gap(const spl_surface *surface, int side, double gap) {
    double ratio = gap / surface->tolerance;
    return ratio > 1 ? split_into(side, sqrt(ratio / AIM), ratio) : (spl_verdict){0};
}

/* A closed border has no chord to judge, and needs three parts to enclose anything. */
static spl_verdict judge_loop(const spl_sheet *sheet, spl_side side) {
    const spl_vertex *start = spl_side_start(sheet, side), *end = spl_side_end(sheet, side);
    bool loop = xyz_equal(start->point, end->point) && uv_distance(start->at, end->at) > 1.0 / 64;
    return loop ? split_into((int)(side % 4), 3, 4) : (spl_verdict){0};
}

/* The normals of a fold never meet, so a sharp turn is followed only down to the grain. */
static spl_verdict judge_turn(const spl_sheet *sheet, spl_side side) {
    const spl_surface *surface = sheet->surface;
    const spl_vertex *start = spl_side_start(sheet, side), *end = spl_side_end(sheet, side);
    double gap = xyz_distance(start->normal, end->normal);
    if (surface->angle == 0 || gap < surface->angle / 2 || xyz_is_zero(start->normal) || xyz_is_zero(end->normal)) {
        return (spl_verdict){0};
    }
    double turn = 2 * asin(spl_lesser(gap / 2, 1)), ratio = turn / surface->angle;
    double shortest = surface->grain * (turn > M_PI - OPPOSED ? FOLD_GRAINS : turn > 0.75 * M_PI ? 1 : 1.0 / 16);
    double length = spl_side_joint(sheet, side) == SPL_POLE ? uv_distance(start->at, end->at)
                                                            : xyz_distance(start->point, end->point);
    bool splits = ratio > 1 && length > shortest && uv_distance(start->at, end->at) > 1e-9;
    spl_verdict verdict = split_into((int)(side % 4), ratio * 1.05, splits ? ratio * ratio : 0);
    verdict.singular = length < turn * FOLD_GRAINS * surface->grain;
    return verdict;
}

/* Splits a side below its face's apex, unless that is within `margin` of an end. */
static spl_verdict split_below_apex(const spl_sheet *sheet, spl_side side, double margin, double urgency) {
    spl_uv start = spl_side_start(sheet, side)->at, along = uv_minus(spl_side_end(sheet, side)->at, start);
    spl_uv apex = uv_minus(spl_side_apex(sheet, side)->at, start);
    double share = (apex.u * along.u + apex.v * along.v) / (along.u * along.u + along.v * along.v);
    bool splits = share > margin && share < 1 - margin;
    return (spl_verdict){.urgency = splits ? urgency : 0, .side = (int)(side % 4), .share = share};
}

/* A pole gets a vertex below each of its neighbours, which costs no triangle and lets their sides run straight to it.
 */
static spl_verdict judge_pole(const spl_sheet *sheet, spl_side side) {
    return split_below_apex(sheet, side, ON_SIDE, FIRST);
}

/* Likewise the narrow rim of a cone, where the normals show that a ruling runs from the apex to this border. */
static spl_verdict judge_ruling(const spl_sheet *sheet, spl_side side) {
    spl_xyz start = spl_side_start(sheet, side)->normal, end = spl_side_end(sheet, side)->normal;
    spl_xyz apex = spl_side_apex(sheet, side)->normal;
    spl_verdict verdict = split_below_apex(sheet, side, ON_SIDE, 1);
    bool ruled = verdict.urgency > 0 &&
                 xyz_distance(xyz_between(start, end, verdict.share), apex) < xyz_distance(start, end) / 8;
    return ruled && spl_greater(spl_side_bow(sheet, spl_side_next(side)).gap,
                                spl_side_bow(sheet, spl_side_previous(side)).gap) > sheet->surface->tolerance
               ? verdict
               : (spl_verdict){0};
}

static spl_verdict judge_side(const spl_sheet *sheet, spl_side side, const spl_bow *bow) {
    spl_verdict verdict = judge_gap(sheet->surface, (int)(side % 4), bow->gap);
    keep_worse(&verdict, (spl_side_joint(sheet, side) == SPL_POLE ? judge_pole : judge_loop)(sheet, side));
    keep_worse(&verdict, judge_turn(sheet, side));
    return verdict;
}

spl_verdict spl_judge_borders(const spl_sheet *sheet, size_t face) {
    spl_verdict verdict = {0};
    for (int k = 0; k < 3; k++) {
        spl_side side = spl_side_of(face, k);
        if (spl_side_joint(sheet, side) != SPL_INNER) {
            spl_bow bow = spl_side_bow(sheet, side);
            keep_worse(&verdict, judge_side(sheet, side, &bow));
            keep_worse(&verdict, verdict.urgency == 0 ? judge_ruling(sheet, side) : verdict);
        }
    }
    return verdict;
}

/* The side whose ends are one point, or -1. */
static int collapsed_side(const spl_image *image) {
    for (int k = 0; k < 3; k++) {
        if (xyz_equal(image->corners[k], image->corners[(k + 1) % 3])) {
            return k;
        }
    }
    return -1;
}

/* The side that is longest in a metric, and the cosine of the angle that faces it. */
static int longest_side(const spl_image *image, spl_metric metric, double *cosine) {
    double squares[3];
    int longest = 0;
    for (int k = 0; k < 3; k++) {
        spl_uv step = uv_minus(image->at[(k + 1) % 3], image->at[k]);
        squares[k] = spl_metric_dot(metric, step, step);
        longest = squares[k] > squares[longest] ? k : longest;
    }
    double b = squares[(longest + 1) % 3], c = squares[(longest + 2) % 3];
    *cosine = (b + c - squares[longest]) / (2 * sqrt(b * c));
    return longest;
}

/* Any other split of a blunt face would leave a blunter one, so it loses its longest side first. A border must go
 * sooner, because no flip can remove it: Ruppert, A Delaunay Refinement Algorithm (1995). */
static void keep_shape(const spl_sheet *sheet, size_t face, const spl_image *image, spl_verdict *verdict) {
    double cosine = 0;
    int longest = longest_side(image, spl_face_metric(sheet, face), &cosine);
    bool inner = spl_side_joint(sheet, spl_side_of(face, longest)) == SPL_INNER;
    bool blunt = cosine < (inner ? BLUNT : BLUNT_AT_BORDER);
    if (verdict->side == SPL_LONGEST_SIDE || (blunt && longest != verdict->side)) {
        verdict->side = longest;
        verdict->share = 0.5;
    }
    if (blunt) { /* or the splits of its neighbours could keep it waiting for ever */
        verdict->urgency *= inner ? 4 : FIRST;
    }
}

/* A face must not stand on edge or lie upside down. Along a fold some always do, so once many have been split, they are
 * left sooner. */
static spl_verdict judge_winding(const spl_sheet *sheet, size_t face, const spl_image *image) {
    spl_xyz area = xyz_area(image->corners[0], image->corners[1], image->corners[2]), normal = xyz_unit(area);
    bool agrees = true;
    double girth = 0, parameter_girth = 0;
    for (int k = 0; k < 3; k++) {
        spl_xyz own = spl_side_start(sheet, spl_side_of(face, k))->normal;
        agrees &= xyz_dot(own, normal) >= LEAST_AGREEMENT || xyz_is_zero(own);
    }
    for (int k = 0; k < 3 && !agrees; k++) {
        girth += xyz_distance(image->corners[k], image->corners[(k + 1) % 3]);
        parameter_girth += uv_distance(image->at[k], image->at[(k + 1) % 3]);
    }

    bool folded = sheet->repairs > FREE_REPAIRS + sheet->faces.count / 8;
    double least = sheet->surface->grain * (folded ? FOLD_GRAINS : 1), height = xyz_length(area) / girth * 2;
    bool splits = girth > 2 * least && parameter_girth > 1e-9 &&
                  (!folded || height > spl_greater(least / 8, sheet->surface->tolerance));
    return (spl_verdict){.urgency = splits, .side = SPL_LONGEST_SIDE, .singular = true};
}

/* The farthest point itself becomes a vertex, unless it is so near a side that slivers would result. */
static spl_verdict split_at_excess(const spl_image *image, spl_uv at, double urgency) {
    double area = uv_turn(image->at[0], image->at[1], image->at[2]), heights[3];
    int side = 0;
    for (int k = 0; k < 3; k++) {
        heights[k] = uv_turn(image->at[k], image->at[(k + 1) % 3], at) / area;
        side = heights[k] < heights[side] ? k : side;
    }
    if (heights[side] < ON_SIDE) {
        double share = spl_clamp(heights[(side + 2) % 3] / (1 - heights[side]), (spl_interval){0.25, 0.75});
        return (spl_verdict){.urgency = urgency, .side = side, .share = share};
    }
    return (spl_verdict){
        .urgency = urgency, .side = heights[side] > NEAR_SIDE ? SPL_INSIDE : SPL_LONGEST_SIDE, .at = at};
}

/* A face at a pole has no plane of its own. Its two bows lie in the planes of two neighbours, which fold between. */
static double pole_fold(const spl_image *image, int collapsed) {
    spl_xyz along = xyz_unit(xyz_minus(image->corners[(collapsed + 2) % 3], image->corners[collapsed])), across[2];
    for (int k = 0; k < 2; k++) {
        spl_xyz slide = image->slides[(collapsed + 1 + k) % 3];
        across[k] = xyz_step(slide, -xyz_dot(slide, along), along);
    }
    double depth = spl_lesser(xyz_length(across[0]), xyz_length(across[1]));
    return depth * xyz_length(xyz_plus(xyz_unit(across[0]), xyz_unit(across[1])));
}

static spl_status judge_inside(spl_context *ctx, const spl_sheet *sheet, size_t face, const spl_image *image,
                               double fold, spl_verdict *out) {
    double tolerance = sheet->surface->tolerance;
    int collapsed = collapsed_side(image);
    fold = collapsed >= 0 ? pole_fold(image, collapsed) : fold;
    if (fold > tolerance / 2) {
        *out = (spl_verdict){.urgency = 1, .side = SPL_LONGEST_SIDE};
        return SPL_OK;
    }
    spl_excess excess = SPL_DISPATCH(ctx, spl_image_excess)(sheet->tiles, image, tolerance - fold);
    if (excess.distance > tolerance - fold) {
        *out = split_at_excess(image, excess.at, (excess.distance + fold) / tolerance);
    } else if (collapsed < 0) {
        *out = judge_winding(sheet, face, image);
    }
    return spl_spend(ctx, 200 * (double)excess.tiles);
}

spl_status spl_judge_face(spl_context *ctx, const spl_sheet *sheet, size_t face, spl_verdict *out) {
    double fold = 0;
    spl_image image;
    *out = (spl_verdict){0};
    for (int k = 0; k < 3; k++) {
        spl_side side = spl_side_of(face, k);
        const spl_vertex *corner = spl_side_start(sheet, side);
        spl_bow bow = spl_side_bow(sheet, side);
        keep_worse(out, judge_side(sheet, side, &bow));
        image.at[k] = corner->at;
        image.corners[k] = corner->point;
        image.slides[k] = bow.slide;
        image.chart = corner->chart;
        fold = spl_greater(fold, bow.fold);
    }
    if (!(uv_turn(image.at[0], image.at[1], image.at[2]) > 0)) {
        return spl_refuse_resolution(ctx);
    }
    if (out->urgency == 0 && judge_inside(ctx, sheet, face, &image, fold, out)) {
        return spl_failure(ctx);
    }
    if (out->urgency > 0) {
        keep_shape(sheet, face, &image, out);
    }
    return SPL_OK;
}
