/* Rows as Markdown tables. */
#include "tests/bench/harness/harness.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>

static bool disagreed;

const char *bench_text(const char *format, ...) {
    static char texts[32][256];
    static size_t used;
    char *text = texts[used++ % (sizeof texts / sizeof *texts)];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof *texts, format, arguments);
    va_end(arguments);
    return text;
}

double bench_difference(const double *a, const double *b, size_t count) {
    double largest = 0;
    for (size_t i = 0; i < count; i++) {
        double difference = fabs(a[i] - b[i]);
        largest = isnan(difference) ? INFINITY : fmax(largest, difference);
    }
    return largest;
}

static const char *duration(double seconds) {
    if (seconds == 0) {
        return "";
    }
    static const char *const units[] = {"s", "ms", "µs", "ns"};
    int unit = 0;
    for (; unit < 3 && seconds < 0.9995; unit++) {
        seconds *= 1000;
    }
    return bench_text("%.3g %s", seconds, units[unit]);
}

void bench_start_table(const char *topic) {
    printf("\n### %s\n\n| Workload | Ours | Peer | Faster by | Target | Difference | Note |\n", topic);
    printf("|---|--:|---|--:|--:|--:|---|\n");
}

void bench_report(const bench_row *row) {
    const char *peer = "", *faster = "", *target = "", *difference = "";
    if (row->peer) {
        double ratio = row->theirs / row->ours;
        peer = bench_text("%s: %s", row->peer, duration(row->theirs));
        faster = bench_text("%.*f×", ratio < 10 ? 1 + (ratio < 2) : 0, ratio);
        target = row->target > 0 ? bench_text("%g×%s", row->target, ratio < row->target ? " **missed**" : "") : "";
    }
    if (row->tolerance > 0) {
        bool agrees = row->difference <= row->tolerance;
        difference = bench_text("%.0e%s", row->difference, agrees ? "" : " **DISAGREES**");
        disagreed |= !agrees;
    }
    printf("| %s | %s | %s | %s | %s | %s | %s |\n", row->workload, duration(row->ours), peer, faster, target,
           difference, row->note ? row->note : "");
    fflush(stdout);
}

bool bench_all_agreed(void) {
    return !disagreed;
}
