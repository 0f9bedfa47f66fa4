#include "api/files/files.h"

#include <float.h>

spl_status api_require_single_precision(spl_context *ctx, const spl_mesh *meshes, size_t count, spl_xyz origin) {
    for (const spl_mesh *mesh = meshes; mesh < meshes + count; mesh++) {
        for (size_t i = 0; i < mesh->vertex_count; i++) {
            spl_xyz point = xyz_minus(api_mesh_point(mesh, i), origin);
            if (!(xyz_length(point) < FLT_MAX) ||
                xyz_length(xyz_times(xyz_minus(point, api_single_precision(point)), 1 / mesh->tolerance)) > 1) {
                return SPL_REFUSE(ctx, "precision_lost", "",
                                  "this format has single precision, which cannot hold these points within the "
                                  "tolerance %s; ask for model/obj or JSON",
                                  SPL_NUMBER(mesh->tolerance));
            }
        }
        if (spl_spend(ctx, 16 * (double)mesh->vertex_count)) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

spl_status api_allocate_file(spl_context *ctx, double size, char **out) {
    if (size > UINT32_MAX) {
        return SPL_FAIL(ctx, SPL_TOO_LARGE, "result_too_large", "", "the file would have %.15g bytes; it holds 4 GiB",
                        size);
    }
    *out = SPL_NEW(ctx, char, (size_t)size);
    return *out ? SPL_OK : spl_failure(ctx);
}
