/* Meshes and pictures as files. The bytes are the context's. */
#ifndef API_FILES_FILES_H
#define API_FILES_FILES_H

#include "api/api.h"
#include "mesh/vectors.h"
#include "runtime/context.h"

#include <string.h>

/* The meshes have at most three dimensions, and those for STL are surfaces. */
typedef spl_status api_mesh_writer(spl_context *ctx, const spl_mesh *meshes, size_t count, api_bytes *out);

api_mesh_writer api_write_glb, api_write_stl, api_write_obj;

spl_status api_write_png(spl_context *ctx, const spl_picture *picture, api_bytes *out);

/* ---- What the writers share */

/* Missing coordinates are 0. */
static inline spl_xyz api_mesh_point(const spl_mesh *mesh, size_t vertex) {
    const double *point = mesh->points + vertex * (size_t)mesh->dimension;
    return (spl_xyz){point[0], mesh->dimension > 1 ? point[1] : 0, mesh->dimension > 2 ? point[2] : 0};
}

/* Where a polyline's unbroken run number `run` starts; run jump_count + 1 starts at its end. */
static inline size_t api_run_start(const spl_mesh *mesh, size_t run) {
    return run == 0 ? 0 : run <= mesh->jump_count ? mesh->jumps[run - 1] : mesh->vertex_count;
}

/* Refuses meshes that single precision, about `origin`, would move by more than their tolerance. */
spl_status api_require_single_precision(spl_context *ctx, const spl_mesh *meshes, size_t count, spl_xyz origin);

/* Both formats count in 32 bits. */
spl_status api_allocate_file(spl_context *ctx, double size, char **out);

/* These write little-endian numbers, and return their end. */
static inline char *api_store_uint32(char *out, uint32_t value) {
    for (int byte = 0; byte < 4; byte++) {
        out[byte] = (char)(value >> 8 * byte & 0xff);
    }
    return out + 4;
}

static inline char *api_store_floats(char *out, spl_xyz vector) {
    float numbers[3] = {(float)vector.x, (float)vector.y, (float)vector.z};
    uint32_t bits[3];
    memcpy(bits, numbers, sizeof bits);
    return api_store_uint32(api_store_uint32(api_store_uint32(out, bits[0]), bits[1]), bits[2]);
}

static inline spl_xyz api_single_precision(spl_xyz vector) {
    return (spl_xyz){(float)vector.x, (float)vector.y, (float)vector.z};
}

#endif
