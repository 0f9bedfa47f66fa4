/* Binary STL: all triangles as one solid. */
#include "api/files/files.h"

enum {
    HEADER_BYTES = 80,
    FACET_BYTES = 50,
};

/* A triangle that rounding has shrunk to an edge is left out, which opens no crack. */
static char *store_facet(char *out, const spl_mesh *mesh, const uint32_t *triangle) {
    spl_xyz corners[3];
    for (int k = 0; k < 3; k++) {
        corners[k] = api_single_precision(api_mesh_point(mesh, triangle[k]));
    }
    if (xyz_equal(corners[0], corners[1]) || xyz_equal(corners[1], corners[2]) || xyz_equal(corners[2], corners[0])) {
        return out;
    }
    spl_xyz normal = xyz_unit(xyz_area(corners[0], corners[1], corners[2]));
    out = api_store_floats(out, xyz_is_zero(normal) ? xyz_load(mesh->normals + 3 * (size_t)triangle[0]) : normal);
    for (int k = 0; k < 3; k++) {
        out = api_store_floats(out, corners[k]);
    }
    out[0] = out[1] = 0;
    return out + 2;
}

spl_status api_write_stl(spl_context *ctx, const spl_mesh *meshes, size_t count, api_bytes *out) {
    static const char header[HEADER_BYTES] = "Binary STL from splined";
    double size = HEADER_BYTES + 4;
    for (size_t i = 0; i < count; i++) {
        size += FACET_BYTES * (double)meshes[i].triangle_count;
    }
    char *file = NULL;
    if (api_require_single_precision(ctx, meshes, count, (spl_xyz){0, 0, 0}) || api_allocate_file(ctx, size, &file)) {
        return spl_failure(ctx);
    }
    char *facets = file + HEADER_BYTES + 4, *end = facets;
    for (const spl_mesh *mesh = meshes; mesh < meshes + count; mesh++) {
        for (size_t i = 0; i < mesh->triangle_count; i++) {
            end = store_facet(end, mesh, mesh->triangles + 3 * i);
            if (spl_spend(ctx, FACET_BYTES)) {
                return spl_failure(ctx);
            }
        }
    }
    memcpy(file, header, HEADER_BYTES);
    api_store_uint32(file + HEADER_BYTES, (uint32_t)((end - facets) / FACET_BYTES));
    *out = (api_bytes){file, (size_t)(end - file)};
    return SPL_OK;
}
