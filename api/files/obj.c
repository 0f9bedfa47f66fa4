/* Wavefront OBJ, with every digit: an object for each mesh, of faces or of lines. */
#include "api/files/files.h"
#include "api/json/number.h"
#include "runtime/list.h"

enum {
    LINE_ROOM = 8 + 6 * API_NUMBER_ROOM,
};

typedef struct writer {
    spl_list text;
    size_t vertices, normals; /* in earlier objects */
} writer;

/* Starts a line, with room for six numbers. NULL means failure. */
static char *begin_line(spl_context *ctx, writer *self, const char *keyword) {
    if (spl_list_reserve(ctx, &self->text, LINE_ROOM) || spl_spend(ctx, LINE_ROOM)) {
        return NULL;
    }
    return stpcpy((char *)self->text.items + self->text.count, keyword);
}

static void end_line(writer *self, char *end) {
    *end++ = '\n';
    self->text.count = (size_t)(end - (char *)self->text.items);
}

static char *print_index(char *out, const char *before, size_t index) {
    return api_print_number(stpcpy(out, before), (double)(index + 1));
}

static spl_status write_vector(spl_context *ctx, writer *self, const char *keyword, spl_xyz vector) {
    char *out = begin_line(ctx, self, keyword);
    if (!out) {
        return spl_failure(ctx);
    }
    out = api_print_number(stpcpy(out, " "), vector.x);
    out = api_print_number(stpcpy(out, " "), vector.y);
    end_line(self, api_print_number(stpcpy(out, " "), vector.z));
    return SPL_OK;
}

static spl_status write_faces(spl_context *ctx, writer *self, const spl_mesh *mesh) {
    for (size_t i = 0; i < mesh->vertex_count; i++) {
        if (write_vector(ctx, self, "vn", xyz_load(mesh->normals + 3 * i))) {
            return spl_failure(ctx);
        }
    }
    for (size_t i = 0; i < mesh->triangle_count; i++) {
        char *out = begin_line(ctx, self, "f");
        if (!out) {
            return spl_failure(ctx);
        }
        for (size_t k = 3 * i; k < 3 * i + 3; k++) {
            out = print_index(out, " ", self->vertices + mesh->triangles[k]);
            out = print_index(out, "//", self->normals + mesh->triangles[k]);
        }
        end_line(self, out);
    }
    self->normals += mesh->vertex_count;
    return SPL_OK;
}

static spl_status write_segments(spl_context *ctx, writer *self, const spl_mesh *mesh) {
    for (size_t run = 0; run <= mesh->jump_count; run++) {
        for (size_t i = api_run_start(mesh, run) + 1; i < api_run_start(mesh, run + 1); i++) {
            char *out = begin_line(ctx, self, "l");
            if (!out) {
                return spl_failure(ctx);
            }
            end_line(self, print_index(print_index(out, " ", self->vertices + i - 1), " ", self->vertices + i));
        }
    }
    return SPL_OK;
}

static spl_status write_object(spl_context *ctx, writer *self, const spl_mesh *mesh, size_t index) {
    char *out = begin_line(ctx, self, "o spline_");
    if (!out) {
        return spl_failure(ctx);
    }
    end_line(self, api_print_number(out, (double)index));
    for (size_t i = 0; i < mesh->vertex_count; i++) {
        if (write_vector(ctx, self, "v", api_mesh_point(mesh, i))) {
            return spl_failure(ctx);
        }
    }
    if ((mesh->variables == 2 ? write_faces : write_segments)(ctx, self, mesh)) {
        return spl_failure(ctx);
    }
    self->vertices += mesh->vertex_count;
    return SPL_OK;
}

spl_status api_write_obj(spl_context *ctx, const spl_mesh *meshes, size_t count, api_bytes *out) {
    writer self = {.text = SPL_LIST_OF(char)};
    char *line = begin_line(ctx, &self, "# splined");
    if (!line) {
        return spl_failure(ctx);
    }
    end_line(&self, line);
    for (size_t i = 0; i < count; i++) {
        if (write_object(ctx, &self, &meshes[i], i)) {
            return spl_failure(ctx);
        }
    }
    *out = (api_bytes){self.text.items, self.text.count};
    return SPL_OK;
}
