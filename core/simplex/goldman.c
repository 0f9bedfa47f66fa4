/* Goldman's change of basis: Mann, Algorithms from Blossoms, §5. One whole evaluation at a new cloud leaves, along a
 * face of its pyramid, the net in which that cloud has replaced an old one. The paper leaves open which replaces
 * which: here that is decided by complete pivoting. */
#include "simplex/blossom.h"

#include <math.h>
#include <string.h>

typedef struct exchange {
    spl_basis basis; /* of the stage that has been reached */
    const spl_simplex *target;
    double *domain, *knots;      /* the basis' own */
    int places[SPL_MAX_CORNERS]; /* per cloud of the stage, the target's cloud that it is, or -1 */
    bool placed[SPL_MAX_CORNERS];
    spl_level net, next;
} exchange;

/* Cloud j of a basis, written out. */
static void copy_cloud(const spl_lattice *lattice, const double *domain, const double *knots, int j, double *out) {
    size_t variables = (size_t)lattice->variables, degree = (size_t)lattice->degree;
    for (size_t i = 0; i < degree; i++) {
        const double *knot = knots ? knots + (j * degree + i) * variables : domain + j * variables;
        memcpy(out + i * variables, knot, variables * sizeof(double));
    }
}

/* The new corner and the old one whose exchange leaves the most volume. */
static void choose_pivot(const exchange *job, int *new_cloud, int *old_cloud) {
    int variables = job->target->variables;
    spl_frame frame;
    spl_frame_of_corners(variables, job->domain, &frame);
    double best = -1, coordinates[SPL_MAX_CORNERS];
    for (int i = 0; i <= variables; i++) {
        spl_frame_coordinates(&frame, job->target->domain + (size_t)i * variables, coordinates);
        for (int j = 0; !job->placed[i] && j <= variables; j++) {
            if (job->places[j] < 0 && !(fabs(coordinates[j]) <= best)) {
                best = fabs(coordinates[j]);
                *new_cloud = i;
                *old_cloud = j;
            }
        }
    }
}

/* The points of a level that use none of the old cloud belong to the next net. */
static void keep_face(exchange *job, int old_cloud) {
    const spl_lattice *lattice = &job->basis.lattice;
    size_t width = job->basis.width, point = 0;
    int index[SPL_MAX_CORNERS] = {job->net.degree}, fixed[SPL_MAX_CORNERS] = {0};
    fixed[old_cloud] = lattice->degree - job->net.degree;
    do {
        if (index[old_cloud] == 0) {
            size_t rank = spl_lattice_rank_of_sum(lattice, index, fixed);
            memcpy(job->next.points + rank * width, job->net.points + point * width, width * sizeof(double));
            job->next.growth[rank] = job->net.growth[point];
        }
        point++;
    } while (spl_index_next(index, lattice->variables));
}

static spl_status exchange_cloud(spl_context *ctx, exchange *job, int new_cloud, int old_cloud) {
    const spl_simplex *target = job->target;
    size_t variables = (size_t)target->variables, degree = (size_t)target->degree;
    const double *corner = target->domain + new_cloud * variables;
    const double *argument = target->knots ? target->knots + new_cloud * degree * variables
                                           : spl_blossom_arguments(ctx, &job->basis, corner, 1);
    if (!argument) {
        return spl_failure(ctx);
    }
    for (keep_face(job, old_cloud); job->net.degree > 0; keep_face(job, old_cloud)) {
        if (spl_blossom_step(ctx, &job->basis, &job->net, argument, &job->net)) {
            return spl_failure(ctx);
        }
        argument += target->knots ? variables : 0;
    }
    spl_level spent = job->net;
    job->net = job->next;
    job->next = (spl_level){target->degree, spent.points, spent.growth};
    memcpy(job->domain + old_cloud * variables, corner, variables * sizeof(double));
    if (job->knots) {
        copy_cloud(&job->basis.lattice, target->domain, target->knots, new_cloud,
                   job->knots + old_cloud * degree * variables);
    }
    job->places[old_cloud] = new_cloud;
    job->placed[new_cloud] = true;
    return SPL_OK;
}

/* Unless both ends are Bézier simplices, the stages are B-patches. */
static spl_status prepare(spl_context *ctx, const spl_basis *basis, const double *net, exchange *job) {
    size_t variables = (size_t)basis->lattice.variables, corners = variables + 1;
    int degree = basis->lattice.degree;
    size_t count = spl_lattice_count(&basis->lattice, degree), size = count * basis->width;
    double *room = SPL_NEW(ctx, double, 2 * (size + count) + corners * variables * (1 + (size_t)degree));
    if (!room) {
        return spl_failure(ctx);
    }
    job->net = (spl_level){degree, memcpy(room, net, size * sizeof(double)), room + 2 * size};
    job->next = (spl_level){degree, room + size, room + 2 * size + count};
    job->domain = memcpy(room + 2 * (size + count), basis->domain, corners * variables * sizeof(double));
    job->knots = basis->knots || job->target->knots ? job->domain + corners * variables : NULL;
    job->basis = (spl_basis){basis->lattice, basis->width, job->domain, job->knots, basis->combinations};
    for (size_t i = 0; i < count; i++) {
        job->net.growth[i] = 1;
    }
    for (size_t j = 0; j < corners; j++) {
        job->places[j] = -1;
        if (job->knots) {
            copy_cloud(&basis->lattice, basis->domain, basis->knots, (int)j, job->knots + j * degree * variables);
        }
    }
    return SPL_OK;
}

spl_status spl_goldman(spl_context *ctx, spl_basis *basis, const double *net, const spl_simplex *target, double *out,
                       double *growth) {
    spl_mark mark = spl_take_mark(ctx);
    exchange job = {.target = target};
    if (prepare(ctx, basis, net, &job)) {
        return spl_failure(ctx);
    }
    for (int stage = 0; stage <= target->variables; stage++) {
        int new_cloud = 0, old_cloud = 0;
        choose_pivot(&job, &new_cloud, &old_cloud);
        if (exchange_cloud(ctx, &job, new_cloud, old_cloud)) {
            return spl_failure(ctx);
        }
    }
    *growth = 1;
    for (size_t i = 0, count = spl_lattice_count(&basis->lattice, target->degree); i < count; i++) {
        *growth = isnan(job.net.growth[i]) ? INFINITY : fmax(*growth, job.net.growth[i]);
    }
    basis->combinations = job.basis.combinations;
    spl_status status = spl_lattice_permute(ctx, &basis->lattice, job.places, job.net.points, basis->width, out);
    spl_release(ctx, mark);
    return status;
}
