#include "tests/bench/peers/recipe.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static void write_numbers(FILE *file, const double *numbers, size_t count) {
    for (size_t i = 0; i < count; i++) {
        fprintf(file, "%c%.17g", i == 0 ? '[' : ',', numbers[i]);
    }
    fputc(']', file);
}

static void write_spline(FILE *file, const char *before, const spl_tensor *spline) {
    fprintf(file, "%s{\"degrees\":", before);
    for (int i = 0; i < spline->axes; i++) {
        fprintf(file, "%c%d", i == 0 ? '[' : ',', spline->axis[i].degree);
    }
    fputs("],\"knots\":", file);
    for (int i = 0; i < spline->axes; i++) {
        fputc(i == 0 ? '[' : ',', file);
        write_numbers(file, spline->axis[i].knots, spl_axis_knot_count(&spline->axis[i]));
    }
    fputs("],\"points\":", file);
    write_numbers(file, spline->points, spl_tensor_point_count(spline) * (size_t)spline->dimension);
    fputc('}', file);
}

double recipe_multiply(const spl_tensor *a, const spl_tensor *b, double *points, size_t count) {
    char path[] = "/tmp/splined-recipe-XXXXXX";
    FILE *factors = fdopen(mkstemp(path), "w");
    bench_require(factors, "creating a file for the recipe");
    write_spline(factors, "[", a);
    write_spline(factors, ",", b);
    fputc(']', factors);
    fclose(factors);

    /* Debian's SciPy belongs to the system's Python. */
    const char *command = bench_text("OPENBLAS_NUM_THREADS=1 /usr/bin/python3 tests/bench/peers/recipe.py %s", path);
    FILE *recipe = popen(command, "r"); /* NOLINT(cert-env33-c): no part of it comes from outside */
    bench_require(recipe, "starting the recipe");
    double seconds = 0;
    bool whole = fread(&seconds, sizeof seconds, 1, recipe) == 1 &&
                 fread(points, sizeof *points, count, recipe) == count && fgetc(recipe) == EOF;
    unlink(path);
    bench_require(pclose(recipe) == 0 && whole, "reading a product of our size from the recipe");
    return seconds;
}
