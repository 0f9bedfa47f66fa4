/* Binary glTF 2.0: a node for each mesh, of triangles or of lines, in the splines' own axes and units. */
#include "api/files/files.h"
#include "api/json/json.h"
#include "mesh/box_tree.h"

/* Points are stored relative to their middle once it is this many times their size from the origin. */
#define FAR_AWAY 16

/* The specification's constants. */
enum {
    MAGIC = 0x46546c67,
    JSON_CHUNK = 0x4e4f534a,
    BINARY_CHUNK = 0x004e4942,
    HEADER_BYTES = 12,
    CHUNK_HEADER_BYTES = 8,
    MODE_LINES = 1,
    MODE_TRIANGLES = 4,
    TYPE_UNSIGNED_INT = 5125,
    TYPE_FLOAT = 5126,
    TARGET_VERTICES = 34962,
    TARGET_INDICES = 34963,
};

typedef struct document {
    api_builder builder;
    api_value root;
    api_value *scene_nodes, *nodes, *meshes, *accessors, *views;
    size_t mesh_count, accessor_count;
    size_t binary_size;
    spl_xyz origin;
} document;

static size_t index_count(const spl_mesh *mesh) {
    return mesh->variables == 2 ? 3 * mesh->triangle_count : 2 * (mesh->vertex_count - 1 - mesh->jump_count);
}

static spl_box box_of(const spl_mesh *meshes, size_t count) {
    spl_box box = SPL_EMPTY_BOX;
    for (const spl_mesh *mesh = meshes; mesh < meshes + count; mesh++) {
        for (size_t i = 0; i < mesh->vertex_count; i++) {
            spl_box_include(&box, api_mesh_point(mesh, i));
        }
    }
    return box;
}

static spl_xyz origin_for(const spl_mesh *meshes, size_t count) {
    spl_box box = box_of(meshes, count);
    spl_xyz low = xyz_load(box.low), high = xyz_load(box.high), middle = xyz_between(low, high, 0.5);
    return xyz_length(middle) > FAR_AWAY * xyz_distance(low, high) ? middle : (spl_xyz){0, 0, 0};
}

static void put_vector(api_value *parent, const char *key, spl_xyz vector) {
    api_put_numbers(parent, key, (double[]){vector.x, vector.y, vector.z}, 3);
}

/* Describes the next array of the binary chunk, of vectors or of indices, and names it in `user`. */
static api_value *put_accessor(document *self, api_value *user, const char *key, size_t count, bool vectors) {
    size_t size = count * (vectors ? 12 : 4);
    api_value *view = api_put_object(self->views, NULL), *accessor = api_put_object(self->accessors, NULL);
    api_put_number(view, "buffer", 0);
    api_put_number(view, "byteOffset", (double)self->binary_size);
    api_put_number(view, "byteLength", (double)size);
    api_put_number(view, "target", vectors ? TARGET_VERTICES : TARGET_INDICES);
    api_put_number(accessor, "bufferView", (double)self->accessor_count);
    api_put_number(accessor, "componentType", vectors ? TYPE_FLOAT : TYPE_UNSIGNED_INT);
    api_put_number(accessor, "count", (double)count);
    api_put_string(accessor, "type", vectors ? "VEC3" : "SCALAR");
    api_put_number(user, key, (double)self->accessor_count++);
    self->binary_size += size;
    return accessor;
}

static void put_mesh(document *self, const spl_mesh *mesh) {
    api_value *node = api_put_object(self->nodes, NULL);
    api_put_number(self->scene_nodes, NULL, (double)self->mesh_count);
    api_put_number(node, "mesh", (double)self->mesh_count++);
    if (!xyz_is_zero(self->origin)) {
        put_vector(node, "translation", self->origin);
    }
    api_value *primitive = api_put_object(api_put_list(api_put_object(self->meshes, NULL), "primitives"), NULL);
    api_value *attributes = api_put_object(primitive, "attributes");
    api_value *points = put_accessor(self, attributes, "POSITION", mesh->vertex_count, true);
    spl_box box = box_of(mesh, 1);
    put_vector(points, "min", api_single_precision(xyz_minus(xyz_load(box.low), self->origin)));
    put_vector(points, "max", api_single_precision(xyz_minus(xyz_load(box.high), self->origin)));
    if (mesh->normals) {
        put_accessor(self, attributes, "NORMAL", mesh->vertex_count, true);
    }
    put_accessor(self, primitive, "indices", index_count(mesh), false);
    api_put_number(primitive, "mode", mesh->variables == 2 ? MODE_TRIANGLES : MODE_LINES);
    api_put_number(primitive, "material", 0);
}

/* Without it a viewer would hide the back of every open surface. */
static void put_material(api_value *root) {
    api_value *material = api_put_object(api_put_list(root, "materials"), NULL);
    api_value *model = api_put_object(material, "pbrMetallicRoughness");
    api_put_bool(material, "doubleSided", true);
    api_put_numbers(model, "baseColorFactor", (double[]){0.8, 0.8, 0.8, 1}, 4);
    api_put_number(model, "metallicFactor", 0);
    api_put_number(model, "roughnessFactor", 0.5);
}

/* The format allows no empty list, so the first mesh that has vertices opens them. */
static void open_scene(document *self) {
    api_value *root = &self->root;
    api_put_number(root, "scene", 0);
    self->scene_nodes = api_put_list(api_put_object(api_put_list(root, "scenes"), NULL), "nodes");
    self->nodes = api_put_list(root, "nodes");
    self->meshes = api_put_list(root, "meshes");
    self->accessors = api_put_list(root, "accessors");
    self->views = api_put_list(root, "bufferViews");
    put_material(root);
}

static void describe(document *self, const spl_mesh *meshes, size_t count) {
    api_value *asset = api_put_object(&self->root, "asset");
    api_put_string(asset, "version", "2.0");
    api_put_string(asset, "generator", "splined " SPL_VERSION);
    for (const spl_mesh *mesh = meshes; mesh < meshes + count; mesh++) {
        if (mesh->vertex_count > 0 && self->mesh_count == 0) {
            open_scene(self);
        }
        if (mesh->vertex_count > 0) {
            put_mesh(self, mesh);
        }
    }
    if (self->binary_size > 0) {
        api_put_number(api_put_object(api_put_list(&self->root, "buffers"), NULL), "byteLength",
                       (double)self->binary_size);
    }
}

static char *store_mesh(char *out, const spl_mesh *mesh, spl_xyz origin) {
    for (size_t i = 0; i < mesh->vertex_count; i++) {
        out = api_store_floats(out, xyz_minus(api_mesh_point(mesh, i), origin));
    }
    for (size_t i = 0; i < mesh->vertex_count && mesh->normals; i++) {
        out = api_store_floats(out, xyz_load(mesh->normals + 3 * i));
    }
    for (size_t i = 0; i < 3 * mesh->triangle_count; i++) {
        out = api_store_uint32(out, mesh->triangles[i]);
    }
    for (size_t run = 0; run <= mesh->jump_count && mesh->variables == 1; run++) {
        for (size_t i = api_run_start(mesh, run) + 1; i < api_run_start(mesh, run + 1); i++) {
            out = api_store_uint32(api_store_uint32(out, (uint32_t)i - 1), (uint32_t)i);
        }
    }
    return out;
}

/* The JSON chunk, padded with spaces to whole words. */
static char *store_text(char *out, const api_bytes *parts, size_t part_count, size_t padded_size) {
    out = api_store_uint32(api_store_uint32(out, (uint32_t)padded_size), JSON_CHUNK);
    char *end = out + padded_size;
    for (size_t i = 0; i < part_count; i++) {
        out = mempcpy(out, parts[i].data, parts[i].size);
    }
    memset(out, ' ', (size_t)(end - out));
    return end;
}

spl_status api_write_glb(spl_context *ctx, const spl_mesh *meshes, size_t count, api_bytes *out) {
    document self = {.builder = {ctx, false}, .origin = origin_for(meshes, count)};
    if (api_require_single_precision(ctx, meshes, count, self.origin)) {
        return spl_failure(ctx);
    }
    self.root = api_root(&self.builder, API_OBJECT);
    describe(&self, meshes, count);
    const api_bytes *parts = NULL;
    size_t part_count = 0, text_size = 0;
    if (self.builder.failed || api_print(ctx, &self.root, API_AS_TEXT, &parts, &part_count)) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < part_count; i++) {
        text_size += parts[i].size;
    }
    text_size = (text_size + 3) / 4 * 4;
    size_t size = HEADER_BYTES + CHUNK_HEADER_BYTES * (self.binary_size > 0 ? 2 : 1) + text_size + self.binary_size;
    char *file = NULL;
    if (api_allocate_file(ctx, (double)size, &file)) {
        return spl_failure(ctx);
    }
    char *end = api_store_uint32(api_store_uint32(api_store_uint32(file, MAGIC), 2), (uint32_t)size);
    end = store_text(end, parts, part_count, text_size);
    if (self.binary_size > 0) {
        end = api_store_uint32(api_store_uint32(end, (uint32_t)self.binary_size), BINARY_CHUNK);
    }
    for (size_t i = 0; i < count; i++) {
        end = store_mesh(end, &meshes[i], self.origin);
        if (spl_spend(ctx, 32 * (double)meshes[i].vertex_count)) {
            return spl_failure(ctx);
        }
    }
    *out = (api_bytes){file, size};
    return SPL_OK;
}
