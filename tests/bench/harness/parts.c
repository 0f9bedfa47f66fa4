/* Parts from files of splines, or made up where there are none. */
#include "tests/bench/harness/harness.h"

#include "runtime/list.h"
#include "spline/tensor.h"

#include <cJSON.h>
#include <math.h>
#include <zlib.h>

static char *const *unread_paths;
static spl_context *owner;
static spl_list parts = {.item_size = sizeof(bench_part)};

typedef struct part_draft {
    spl_list curves, surfaces;
} part_draft;

static part_draft start_part(void) {
    owner = owner ? owner : spl_context_create(NULL);
    bench_require(owner, "creating a context");
    return (part_draft){SPL_LIST_OF(spl_tensor), SPL_LIST_OF(spl_tensor)};
}

static void add_spline(part_draft *draft, spl_tensor spline) {
    bench_require_ok(owner, spl_tensor_check(owner, &spline));
    bench_require_ok(owner, spl_tensor_unroll(owner, &spline, &spline));
    if (spline.dimension == 3 && spline.axes <= 2) {
        bench_require_ok(owner,
                         spl_list_append(owner, spline.axes == 1 ? &draft->curves : &draft->surfaces, &spline, 1));
    }
}

static void finish_part(const part_draft *draft, const char *name, size_t name_length) {
    char *own_name = SPL_NEW_ZEROED(owner, char, name_length + 1);
    bench_require(own_name, "allocating a name");
    bench_part part = {memcpy(own_name, name, name_length), draft->curves.items, draft->surfaces.items,
                       draft->curves.count, draft->surfaces.count};
    bench_require_ok(owner, spl_list_append(owner, &parts, &part, 1));
}

/* ---- From files */

static void collect(const cJSON *item, spl_list *numbers) {
    if (cJSON_IsNumber(item)) {
        bench_require_ok(owner, spl_list_append(owner, numbers, &item->valuedouble, 1));
    }
    for (const cJSON *child = item ? item->child : NULL; child; child = child->next) {
        collect(child, numbers);
    }
}

static spl_numbers flatten(const cJSON *item) {
    spl_list numbers = SPL_LIST_OF(double);
    collect(item, &numbers);
    return (spl_numbers){numbers.items, numbers.count};
}

static spl_tensor read_spline(const cJSON *json) {
    spl_numbers degrees = flatten(cJSON_GetObjectItem(json, "degrees"));
    bench_require(degrees.count > 0 && degrees.count <= SPL_MAX_AXES, "reading a part: each line needs `degrees`");
    spl_tensor spline = {.axes = (int)degrees.count};
    for (int i = 0; i < spline.axes; i++) {
        spl_numbers knots = flatten(cJSON_GetArrayItem(cJSON_GetObjectItem(json, "knots"), i));
        bool periodic = cJSON_IsTrue(cJSON_GetArrayItem(cJSON_GetObjectItem(json, "periodic"), i));
        size_t extra = 1 + (periodic ? 0 : (size_t)degrees.values[i]);
        bench_require(knots.count > extra, "reading a part: too few knots");
        spline.axis[i] = (spl_axis){(int)degrees.values[i], knots.count - extra, knots.values, periodic};
    }
    spl_numbers points = flatten(cJSON_GetObjectItem(json, "points"));
    spl_numbers weights = flatten(cJSON_GetObjectItem(json, "weights"));
    size_t count = spl_tensor_point_count(&spline);
    bench_require(points.count % count == 0 && (!weights.values || weights.count == count),
                  "reading a part: points or weights do not fit the knots");
    spline.dimension = (int)(points.count / count);
    spline.points = points.values;
    spline.weights = weights.values;
    return spline;
}

/* zlib reads plain files too. */
static spl_list read_file(const char *path) {
    gzFile file = gzopen(path, "rb");
    bench_require(file, bench_text("opening %s", path));
    spl_list text = SPL_LIST_OF(char);
    char chunk[1 << 16];
    for (int size; (size = gzread(file, chunk, sizeof chunk)) > 0;) {
        bench_require_ok(owner, spl_list_append(owner, &text, chunk, (size_t)size));
    }
    bench_require(gzclose(file) == Z_OK, bench_text("reading %s", path));
    bench_require_ok(owner, spl_list_append(owner, &text, "", 1));
    return text;
}

static void add_file(const char *path) {
    part_draft draft = start_part();
    spl_list text = read_file(path);
    for (const char *next = text.items; *next; next += strspn(next, " \t\r\n")) {
        cJSON *line = cJSON_ParseWithOpts(next, &next, false);
        bench_require(line, bench_text("parsing %s", path));
        const cJSON *wrapped = cJSON_GetObjectItem(line, "spline");
        add_spline(&draft, read_spline(wrapped ? wrapped : line));
        cJSON_Delete(line);
    }
    spl_list_free(owner, &text);
    const char *name = strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
    finish_part(&draft, name, strcspn(name, "."));
}

/* ---- Made up */

/* A gently waving sheet, or a curve along one, over the unit square. */
static spl_tensor wave(int axes, int degree, size_t spans, bool rational) {
    spl_tensor spline = random_tensor(owner, axes, (int[]){degree, degree}, spans, 3, false);
    size_t side = spline.axis[0].count, count = spl_tensor_point_count(&spline);
    double *points = random_numbers(owner, 3 * count, -0.01, 0.01), phase = random_between(0, 2 * M_PI);
    for (size_t i = 0; i < count; i++) {
        size_t row = i / side;
        double x = (double)(i % side) / (double)(side - 1);
        double y = axes == 1 ? 0.5 + 0.4 * cos(5 * x + phase) : (double)row / (double)(side - 1);
        points[3 * i] += x;
        points[3 * i + 1] += y;
        points[3 * i + 2] += 0.2 * sin(6 * x + phase) * cos(5 * y - phase);
    }
    spline.points = points;
    spline.weights = rational ? random_numbers(owner, count, 0.9, 1.1) : NULL;
    return spline;
}

static void add_waves(void) {
    part_draft draft = start_part();
    for (int i = 0; i < 24; i++) {
        add_spline(&draft, wave(i < 16 ? 1 : 2, 2 + i % 3, 2 + (size_t)i % 8, i % 2));
    }
    finish_part(&draft, "waves", strlen("waves"));
}

void bench_name_part_files(char *const *paths) {
    unread_paths = paths;
}

const bench_part *bench_parts(size_t *count) {
    while (*unread_paths) {
        add_file(*unread_paths++);
    }
    if (parts.count == 0) {
        add_waves();
    }
    *count = parts.count;
    return parts.items;
}
