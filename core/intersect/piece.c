#include "intersect/piece.h"

#include <float.h>

#define LEAST_CURVATURE 1e-3 /* assumed of straight pieces, so that they too are cut in the end */
#define HARMLESS_BEND 0.1    /* within the surface, as a share of the length */

typedef struct range {
    spl_xyz low, high;
} range;

static const range NO_RANGE = {{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};

static range including(range old, spl_xyz point) {
    return (range){xyz_lesser(old.low, point), xyz_greater(old.high, point)};
}

static spl_xyz middle_of(range box) {
    return xyz_times(xyz_step(box.low, 1, box.high), 0.5);
}

static spl_xyz half_of(range box) {
    return xyz_times(xyz_minus(box.high, box.low), 0.5);
}

static spl_xyz absolute(spl_xyz a) {
    return (spl_xyz){fabs(a.x), fabs(a.y), fabs(a.z)};
}

static spl_xyz into_frame(const spl_xyz *frame, spl_xyz a) {
    return (spl_xyz){xyz_dot(frame[0], a), xyz_dot(frame[1], a), xyz_dot(frame[2], a)};
}

static spl_xyz out_of_frame(const spl_xyz *frame, spl_xyz a) {
    return xyz_step(xyz_step(xyz_times(frame[0], a.x), a.y, frame[1]), a.z, frame[2]);
}

static void choose_frame(spl_xyz along, spl_xyz across, spl_xyz *frame) {
    frame[0] = xyz_dot(along, along) > 1e-60 ? xyz_unit(along) : (spl_xyz){1, 0, 0};
    spl_xyz normal = xyz_cross(frame[0], across);
    if (!(xyz_dot(normal, normal) > 1e-24 * xyz_dot(across, across) + 1e-100)) {
        normal = xyz_cross(frame[0], fabs(frame[0].x) < 0.6 ? (spl_xyz){1, 0, 0} : (spl_xyz){0, 1, 0});
    }
    frame[1] = xyz_unit(xyz_cross(normal, frame[0]));
    frame[2] = xyz_cross(frame[0], frame[1]);
}

static void fit_frame(spl_bounded_piece *piece, const spl_xyz *points, size_t count) {
    spl_xyz first = points[0], last = points[count - 1];
    if (piece->patch.axes == 1) {
        choose_frame(xyz_minus(last, first), xyz_minus(points[count / 2], first), piece->frame);
        return;
    }
    size_t columns = (size_t)piece->patch.degree[1] + 1;
    spl_xyz diagonal = xyz_minus(last, first), other = xyz_minus(points[count - columns], points[columns - 1]);
    spl_xyz along[2] = {xyz_step(diagonal, 1, other), xyz_minus(diagonal, other)};
    int longer = xyz_dot(along[1], along[1]) > xyz_dot(along[0], along[0]);
    choose_frame(along[longer], along[1 - longer], piece->frame);
}

/* With P = H / w, w·P' = H' - w'·P. The points are taken from the centre, which keeps the last term small. */
static void bound_tangent(spl_bounded_piece *piece, int axis, const spl_xyz *points, size_t count) {
    const spl_patch *patch = &piece->patch;
    size_t degree = (size_t)patch->degree[axis], stride = axis == 0 ? count / (degree + 1) : 1;
    size_t line_stride = axis == 0 ? 1 : degree + 1;
    range steps = degree > 0 ? NO_RANGE : (range){0};
    spl_xyz bend = {0};
    double weight_step = 0, scale = patch->rational ? 1 / patch->points[3] : 1;
    for (size_t line = 0; line < count / (degree + 1); line++) {
        range own = NO_RANGE;
        for (size_t i = 0, at = line * line_stride; i < degree; i++, at += stride) {
            double from = patch->rational ? scale * patch->points[4 * at + 3] : 1;
            double to = patch->rational ? scale * patch->points[4 * (at + stride) + 3] : 1;
            own = including(own, xyz_step(xyz_times(points[at + stride], to), -from, points[at]));
            weight_step = spl_greater(weight_step, fabs(to - from));
        }
        if (degree > 0) {
            steps = including(including(steps, own.low), own.high);
            bend = xyz_greater(bend, half_of(own));
        }
    }
    const spl_xyz rounding = {4 * DBL_EPSILON, 4 * DBL_EPSILON, 4 * DBL_EPSILON};
    piece->tangent[axis] = out_of_frame(piece->frame, xyz_times(middle_of(steps), (double)degree));
    piece->spread[axis] =
        xyz_times(xyz_step(xyz_step(half_of(steps), 1, rounding), weight_step, piece->half), (double)degree);
    double length = (double)degree * xyz_length(xyz_greater(absolute(steps.low), absolute(steps.high)));
    piece->length[axis] = length;

    /* It is the bending and twisting out of its plane that keeps a piece from being told apart from another. */
    double sideways = (double)degree * (bend.x + bend.y) - HARMLESS_BEND * length;
    double twist = piece->spread[axis].z * length / (piece->size + DBL_MIN);
    piece->urgency[axis] =
        (double)degree * bend.z + twist + spl_greater(sideways, 0) + LEAST_CURVATURE * length * length;
}

void spl_piece_measure(spl_bounded_piece *piece, spl_xyz *room) {
    const spl_patch *patch = &piece->patch;
    size_t count = spl_patch_point_count(patch);
    for (size_t i = 0; i < count; i++) {
        room[i] = patch->rational ? xyz_times(xyz_load(patch->points + 4 * i), 1 / patch->points[4 * i + 3])
                                  : xyz_load(patch->points + 3 * i);
    }
    fit_frame(piece, room, count);
    spl_xyz first = room[0];
    range box = NO_RANGE;
    for (size_t i = 0; i < count; i++) {
        room[i] = into_frame(piece->frame, xyz_minus(room[i], first));
        box = including(box, room[i]);
    }
    piece->centre = xyz_step(first, 1, out_of_frame(piece->frame, middle_of(box)));
    piece->half = half_of(box);
    piece->size = 2 * xyz_length(piece->half);
    for (size_t i = 0; patch->rational && i < count; i++) {
        room[i] = xyz_minus(room[i], middle_of(box));
    }

    for (int axis = 0; axis < patch->axes; axis++) {
        bound_tangent(piece, axis, room, count);
    }
}

spl_status spl_piece_split(spl_context *ctx, spl_bounded_piece *piece, int axis, spl_xyz *room,
                           spl_bounded_piece *upper) {
    size_t size = spl_patch_size(&piece->patch);
    double *points = SPL_NEW(ctx, double, size);
    if (!points || spl_spend(ctx, (double)size * (40 + piece->patch.degree[axis]))) {
        return spl_failure(ctx);
    }
    spl_patch_split(&piece->patch, axis, spl_interval_at(piece->patch.box[axis], SPL_CUT_SHARE), points, &upper->patch);
    spl_piece_measure(piece, room);
    spl_piece_measure(upper, room);
    return SPL_OK;
}

double spl_piece_wildness(const spl_bounded_piece *piece) {
    double most = 0;
    for (int axis = 0; axis < piece->patch.axes; axis++) {
        most = spl_greater(most, xyz_length(piece->spread[axis]) / (xyz_length(piece->tangent[axis]) + DBL_MIN));
    }
    return most;
}

double spl_piece_reach(const spl_bounded_piece *piece, spl_xyz direction) {
    return xyz_dot(absolute(into_frame(piece->frame, direction)), piece->half);
}

static bool parts(const spl_bounded_piece *a, const spl_bounded_piece *b, spl_xyz direction, double gap) {
    return fabs(xyz_dot(xyz_minus(a->centre, b->centre), direction)) >
           spl_piece_reach(a, direction) + spl_piece_reach(b, direction) + gap;
}

/* Two boxes are apart along the normal of a face, or of an edge of each, or not at all. */
bool spl_pieces_are_apart(const spl_bounded_piece *a, const spl_bounded_piece *b, double gap) {
    for (int i = 2; i >= 0; i--) {
        if (parts(a, b, a->frame[i], gap) || parts(a, b, b->frame[i], gap)) {
            return true;
        }
    }
    for (int i = 0; i < a->patch.axes; i++) {
        for (int j = 0; j < b->patch.axes; j++) {
            if (parts(a, b, xyz_cross(a->frame[i], b->frame[j]), gap)) {
                return true;
            }
        }
    }
    return false;
}

/* Whether a matrix without negative entries has a spectral radius below `bound`: then bound·I less it has positive
 * leading minors. */
static bool contracts(double matrix[3][3], double bound) {
    spl_xyz rows[3];
    for (int i = 0; i < 3; i++) {
        rows[i] = xyz_minus((spl_xyz){bound * (i == 0), bound * (i == 1), bound * (i == 2)}, xyz_load(matrix[i]));
    }
    return rows[0].x > 0 && rows[0].x * rows[1].y > rows[0].y * rows[1].x &&
           xyz_dot(rows[0], xyz_cross(rows[1], rows[2])) > 0;
}

/* With one parameter held, a - b has a square Jacobian. If every matrix within its bounds is regular, the map is
 * one-to-one on the box. That implies that the cones of normals are disjoint. */
spl_monotony spl_pieces_monotony(const spl_bounded_piece *a, const spl_bounded_piece *b) {
    static const int OTHERS[4][3] = {{1, 2, 3}, {0, 2, 3}, {0, 1, 3}, {0, 1, 2}};
    const spl_xyz columns[4] = {a->tangent[0], a->tangent[1], xyz_times(b->tangent[0], -1),
                                xyz_times(b->tangent[1], -1)};
    int best = -1;
    double determinant = 0;
    for (int axis = 0; axis < 4; axis++) {
        const int *other = OTHERS[axis];
        double minor = xyz_dot(columns[other[0]], xyz_cross(columns[other[1]], columns[other[2]]));
        if (fabs(minor) > fabs(determinant)) {
            best = axis;
            determinant = minor;
        }
    }
    spl_monotony found = {.axis = -1, .backwards = (determinant > 0) != (best % 2)};
    if (best < 0) {
        return found;
    }
    const int *other = OTHERS[best];
    double error[3][3];
    for (int i = 0; i < 3; i++) {
        spl_xyz inverse_row =
            xyz_times(xyz_cross(columns[other[(i + 1) % 3]], columns[other[(i + 2) % 3]]), 1 / determinant);
        const spl_xyz weights[2] = {absolute(into_frame(a->frame, inverse_row)),
                                    absolute(into_frame(b->frame, inverse_row))};
        for (int j = 0; j < 3; j++) {
            error[i][j] = xyz_dot(weights[other[j] / 2], (other[j] < 2 ? a : b)->spread[other[j] % 2]);
        }
    }
    /* Any bound below 1 is a proof. The error grows with the box, so a smaller one leaves room around it. */
    static const double BOUNDS[] = {0.75, 0.55, 0.4, 0.25};
    for (size_t i = 0; i < sizeof BOUNDS / sizeof *BOUNDS && contracts(error, BOUNDS[i]); i++) {
        found.axis = best;
        found.reach = (1 / BOUNDS[i] - 1) / 2;
    }
    return found;
}
