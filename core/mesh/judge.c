#include "mesh/judge.h"

#include "mesh/deviation.h"

/* The least cosine between the normal of a triangle and those at its corners. */
#define LEAST_AGREEMENT 0.1

/* A side that must become several is cut into parts with this share of the tolerance. */
#define AIM 0.85

/* The farthest point goes onto a side if it is within this share of the face's height from it. */
#define NEAR_SIDE 0.15

/* Splits a side so that both halves hold a whole number of equal parts. */
static spl_verdict split_into(int side, double parts, double urgency) {
    double whole = ceil(spl_clamped(parts, 2, 1e9));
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
    spl_joint joint = spl_side_joint(sheet, side);
    bool loop = joint != SPL_POLE && xyz_equal(start->point, end->point) && uv_distance(start->at, end->at) > 1.0 / 64;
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
    double shortest = turn > 0.75 * M_PI ? surface->grain : surface->grain / 1024;
    double length = spl_side_joint(sheet, side) == SPL_POLE ? uv_distance(start->at, end->at)
                                                            : xyz_distance(start->point, end->point);
    bool splits = ratio > 1 && length > shortest && uv_distance(start->at, end->at) > 1e-9;
    return splits ? split_into((int)(side % 4), ratio * 1.05, ratio * ratio) : (spl_verdict){0};
}

static spl_verdict judge_side(const spl_sheet *sheet, spl_side side, const spl_bow *bow) {
    spl_verdict verdict = judge_gap(sheet->surface, (int)(side % 4), bow->gap);
    keep_worse(&verdict, judge_loop(sheet, side));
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

/* A face that stands on edge or lies upside down is split across its longest side, or its sharpest turn. */
static spl_verdict judge_winding(const spl_sheet *sheet, size_t face, const spl_image *image) {
    spl_xyz normal = xyz_unit(xyz_area(image->corners[0], image->corners[1], image->corners[2]));
    bool agrees = true;
    for (int k = 0; k < 3; k++) {
        spl_xyz own = spl_side_start(sheet, spl_side_of(face, k))->normal;
        agrees &= xyz_dot(own, normal) >= LEAST_AGREEMENT || xyz_is_zero(own);
    }
    spl_verdict verdict = {0};
    double most = 0;
    for (int k = 0; k < 3 && !agrees; k++) {
        const spl_vertex *start = spl_side_start(sheet, spl_side_of(face, k));
        const spl_vertex *end = spl_side_end(sheet, spl_side_of(face, k));
        double length = xyz_distance(start->point, end->point);
        double weight = length * (1e-3 + 1 - xyz_dot(start->normal, end->normal));
        if (length > sheet->surface->grain && weight > most && uv_distance(start->at, end->at) > 1e-9) {
            most = weight;
            verdict = split_into(k, 2, 1);
        }
    }
    return verdict;
}

/* Whether the surface is nearly as far from the image on a side as at its worst. */
static bool is_far_on_side(const spl_sheet *sheet, const spl_image *image, int side, double share, double distance) {
    int next = (side + 1) % 3;
    spl_uv at = uv_between(image->at[side], image->at[next], share);
    spl_xyz flat = xyz_step(xyz_between(image->corners[side], image->corners[next], share), 4 * share * (1 - share),
                            image->slides[side]);
    return xyz_distance(spl_tile_point(spl_tiles_find(sheet->tiles, image->chart, at), at), flat) > distance / 4;
}

static spl_verdict split_at_excess(const spl_sheet *sheet, const spl_image *image, spl_excess excess, double urgency) {
    double area = uv_turn(image->at[0], image->at[1], image->at[2]), heights[3];
    int side = 0;
    for (int k = 0; k < 3; k++) {
        heights[k] = uv_turn(image->at[k], image->at[(k + 1) % 3], excess.at) / area;
        side = heights[k] < heights[side] ? k : side;
    }
    double share = spl_clamped(heights[(side + 2) % 3] / (1 - heights[side]), 0.1, 0.9);
    if (!(heights[side] > NEAR_SIDE) &&
        (!(heights[side] > 1e-3) || is_far_on_side(sheet, image, side, share, excess.distance))) {
        return (spl_verdict){.urgency = urgency, .side = side, .share = share};
    }
    return (spl_verdict){.urgency = urgency, .side = -1, .at = excess.at};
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

spl_status spl_judge_face(spl_context *ctx, const spl_sheet *sheet, size_t face, spl_verdict *out) {
    double tolerance = sheet->surface->tolerance, fold = 0;
    int most_folded = 0;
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
        most_folded = bow.fold > fold ? k : most_folded;
        fold = spl_greater(fold, bow.fold);
    }
    if (out->urgency > 0) {
        return SPL_OK;
    }
    if (!(uv_turn(image.at[0], image.at[1], image.at[2]) > 0)) {
        return spl_refuse_resolution(ctx);
    }
    int collapsed = collapsed_side(&image);
    if (collapsed >= 0) {
        fold = pole_fold(&image, collapsed);
        most_folded = (collapsed + 1) % 3;
    }
    if (fold > tolerance / 2) {
        *out = split_into(most_folded, 2, 1);
        return SPL_OK;
    }
    spl_excess excess = SPL_DISPATCH(ctx, spl_image_excess)(sheet->tiles, &image, tolerance - fold);
    if (excess.distance > tolerance - fold) {
        *out = split_at_excess(sheet, &image, excess, (excess.distance + fold) / tolerance);
    } else if (collapsed < 0) {
        *out = judge_winding(sheet, face, &image);
    }
    return spl_spend(ctx, 200 * (double)excess.tiles);
}
