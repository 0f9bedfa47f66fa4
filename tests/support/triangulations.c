#include "tests/support/triangulations.h"

#include "runtime/context.h"
#include "tests/support/random.h"

#include <stdlib.h>

static void cut_square(const uint32_t *corners, uint32_t *triangles) {
    int diagonal = random_below(2);
    for (int half = 0; half < 2; half++) {
        int first = random_below(3), step = 1 + random_below(2);
        for (int c = 0; c < 3; c++) {
            triangles[3 * half + c] = corners[(diagonal + 2 * half + (first + step * c) % 3) % 4];
        }
    }
}

spl_triangulation random_triangulation(spl_context *owner, size_t columns, size_t rows, const char *squares,
                                       double jitter) {
    size_t width = columns + 1, vertex_count = width * (rows + 1), count = 0;
    double *vertices = random_numbers(owner, 2 * vertex_count, -jitter, jitter);
    uint32_t *triangles = SPL_NEW(owner, uint32_t, 6 * columns * rows);
    if (!triangles) {
        abort();
    }
    for (size_t v = 0; v < vertex_count; v++) {
        size_t column = v % width, row = v / width;
        bool is_inner = column > 0 && column < columns && row > 0 && row < rows;
        vertices[2 * v] = (double)column + (is_inner ? vertices[2 * v] : 0);
        vertices[2 * v + 1] = (double)row + (is_inner ? vertices[2 * v + 1] : 0);
        if (column < columns && row < rows && (!squares || squares[row * columns + column] != '.')) {
            cut_square((uint32_t[]){v, v + 1, v + width + 1, v + width}, triangles + 3 * count);
            count += 2;
        }
    }
    return (spl_triangulation){vertex_count, count, vertices, triangles, NULL, 0};
}
