/* `tessellate` and `render` as JSON and as files. tests/meshes has Khronos's validator read the GLB. */
#include "tests/api/ask.h"

#include <png.h>
#include <string.h>

#define SQUARE "{'degrees': [1, 1], 'points': [[[0, 0, 1], [0, 1, 1]], [[2, 0, 1], [2, 1, 1]]]}"
#define FAR_SQUARE                                                                                                     \
    "{'degrees': [1, 1], 'points': [[[1e9, 0, 0], [1e9, 1, 0]], [[1000000001, 0, 0], [1000000001, 1, 0]]]}"
#define STEPS "{'degree': 1, 'knots': [0, 0, 1, 1, 2, 2], 'points': [[0, 0], [1, 0], [1, 1], [2, 1]]}"

TEST(a_surface_has_normals_and_triangles_and_a_curve_has_none) {
    const api_value *reply = ask("tessellate", "{'splines': [" SQUARE ", " STEPS "]}");
    assert_numbers(reply, "/meshes/0/points", 0, 0, 0, 1, 2, 0, 1, 2, 1, 1, 0, 1, 1);
    assert_numbers(reply, "/meshes/0/at", 0, 0, 0, 1, 0, 1, 1, 0, 1);
    assert_numbers(reply, "/meshes/0/normals/3", 0, 0, 0, 1);
    assert_numbers(reply, "/meshes/0/triangles", 0, 0, 1, 2, 0, 2, 3);
    assert_numbers(reply, "/meshes/1/points", 1e-15, 0, 0, 1, 0, 1, 1, 2, 1);
    assert_numbers(reply, "/meshes/1/jumps", 0, 2);
    ck_assert_ptr_null(value_at(reply, "/meshes/1/triangles"));
}

TEST(triangles_are_packed_as_integers) {
    const api_value *reply = ask("tessellate", "{'spline': " SQUARE ", 'encoding': 'float32'}");
    ck_assert_str_eq(string_at(reply, "/triangles/dtype"), "uint32");
    ck_assert_str_eq(string_at(reply, "/normals/dtype"), "float32");
}

TEST(obj_numbers_vertices_and_normals_apart) {
    answer file = ask_accepting("tessellate", "{'splines': [" STEPS ", " SQUARE "]}", "model/obj");
    ck_assert_str_eq(file.content_type, "model/obj");
    ck_assert_ptr_nonnull(strstr(file.body, "v 2 1 0\nl 1 2\nl 3 4\no spline_1\nv 0 0 1\n"));
    ck_assert_ptr_nonnull(strstr(file.body, "vn 0 0 1\nf 5//1 6//2 7//3\nf 5//1 7//3 8//4\n"));
}

TEST(stl_lists_each_facet) {
    static const float first[] = {0, 0, 1, 0, 0, 1, 2, 0, 1, 2, 1, 1};
    answer file = ask_accepting("tessellate", "{'spline': " SQUARE "}", "model/stl");
    ck_assert_uint_eq(file.size, 84 + 2 * 50);
    ck_assert_mem_eq(file.body + 80, "\2\0\0\0", 4);
    ck_assert_mem_eq(file.body + 84, first, sizeof first);
}

static void assert_file_refused(const char *request, const char *accept, const char *code) {
    ck_assert_str_eq(string_at(parsed(ask_accepting("tessellate", request, accept)), "/code"), code);
}

TEST(a_format_refuses_what_it_cannot_hold) {
    assert_file_refused("{'spline': " STEPS "}", "model/stl", "not_a_surface");
    assert_file_refused("{'spline': " FAR_SQUARE "}", "model/stl", "precision_lost");
    assert_file_refused("{'spline': {'degree': 1, 'points': [[0, 0, 0, 0], [1, 1, 1, 1]]}}", "model/obj",
                        "dimension_mismatch");
    ck_assert_int_eq(ask_accepting("tessellate", "{'spline': " FAR_SQUARE "}", "model/gltf-binary").status, 200);
}

TEST(a_picture_is_a_png_of_the_given_size_and_colours) {
    answer file = ask_accepting("render",
                                "{'spline': " SQUARE ", 'width': 20, 'background': '#102030', 'floor': false, "
                                "'materials': {'color': [1, 0, 0], 'matte': true}, 'camera': {'direction': [0, 0, 1]}}",
                                NULL);
    ck_assert_str_eq(file.content_type, "image/png");
    png_image image = {.version = PNG_IMAGE_VERSION};
    uint8_t pixels[15][20][3];
    ck_assert(png_image_begin_read_from_memory(&image, file.body, file.size));
    ck_assert(image.width == 20 && image.height == 15 && image.format == PNG_FORMAT_RGB);
    ck_assert(png_image_finish_read(&image, NULL, pixels, 0, NULL));
    ck_assert_mem_eq(pixels[0][0], "\x10\x20\x30", 3);
    ck_assert(pixels[7][10][0] > 200 && pixels[7][10][1] == 0);
}

TEST(errors_point_at_the_field) {
    assert_problem("tessellate", "{'spline': {'degrees': [1, 1], 'points': [[0, 1], [2, 3]]}}", "dimension_mismatch",
                   "/spline");
    assert_problem("tessellate", "{'spline': " SQUARE ", 'tolerance': 1e-20}", "tolerance_too_small", "/tolerance");
    assert_problem("tessellate", "{'spline': " SQUARE ", 'angle': 0}", "out_of_range", "/angle");
    assert_problem("render", "{'splines': [" SQUARE ", " STEPS "]}", "not_a_surface", "/splines/1");
    static const char *const cases[][3] = {
        {"'width': 0", "out_of_range", "/width"},
        {"'background': 'red'", "unknown_value", "/background"},
        {"'materials': [{}, {}]", "wrong_shape", "/materials"},
        {"'materials': [{'ior': 0.5}]", "out_of_range", "/materials/0/ior"},
        {"'materials': [{'color': [255, 0, 0]}]", "out_of_range", "/materials/0/color"},
        {"'camera': {'fov': 180}", "out_of_range", "/camera/fov"},
        {"'camera': {'position': [1, 2, 3], 'target': [1, 2, 3]}", "invalid_camera", "/camera/position"},
        {"'camera': {'direction': [0, 2, 0], 'up': [0, 1, 0]}", "invalid_camera", "/camera/up"},
        {"'camera': {'position': [1, 2, 3], 'direction': [1, 2, 3]}", "conflicting_fields", "/camera/direction"},
        {"'light': {'direction': [0, 0, 0]}", "invalid_light", "/light/direction"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_problem("render", text_of("{'spline': " SQUARE ", %s}", cases[i][0]), cases[i][1], cases[i][2]);
    }
}

TEST(requests_survive_allocation_failure) {
    assert_request_survives_allocation_failure("tessellate", "{'splines': [" SQUARE ", " STEPS "]}");
    assert_request_survives_allocation_failure("render", "{'spline': " SQUARE ", 'width': 4, 'background': '#ffffff'}");
}
