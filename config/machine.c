#include "config/machine.h"

#include <limits.h>
#include <math.h>
#include <sched.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

/* The file's first or second word as a positive number. No file, "max" and -1 all give NaN, which fmin skips. */
static double read_limit(const char *directory, const char *name, int word) {
    char path[2 * PATH_MAX], line[64] = "";
    snprintf(path, sizeof path, "%s/%s", directory, name);
    FILE *file = fopen(path, "re");
    if (!file) {
        return NAN;
    }
    bool has_line = fgets(line, sizeof line, file) != NULL;
    fclose(file);
    double value = has_line ? strtod(word == 0 ? line : line + strcspn(line, " "), NULL) : 0;
    return value > 0 ? value : NAN;
}

static void tighten(machine_share *share, const char *group) {
    share->memory = fmin(share->memory, read_limit(group, "memory.max", 0));
    share->memory = fmin(share->memory, read_limit(group, "memory.limit_in_bytes", 0));
    share->cores = fmin(share->cores, read_limit(group, "cpu.max", 0) / read_limit(group, "cpu.max", 1));
    share->cores =
        fmin(share->cores, read_limit(group, "cpu.cfs_quota_us", 0) / read_limit(group, "cpu.cfs_period_us", 0));
}

/* A line is "number:controllers:path". Version 2 names no controllers, and has no directory for them. */
static void tighten_by_line(machine_share *share, const char *mount, char *line) {
    strsep(&line, ":");
    const char *controllers = strsep(&line, ":");
    char *path = strsep(&line, "\n");
    if (!path || (*controllers && !strstr(controllers, "memory") && !strstr(controllers, "cpu"))) {
        return;
    }
    for (char *end = path + strlen(path); end; end = strrchr(path, '/')) {
        *end = '\0';
        char group[PATH_MAX];
        snprintf(group, sizeof group, "%s/%s%s", mount, controllers, path);
        tighten(share, group);
    }
}

machine_share machine_group_share(const char *membership, const char *mount) {
    machine_share share = {INFINITY, INFINITY};
    FILE *file = fopen(membership, "re");
    if (file) {
        char line[PATH_MAX];
        while (fgets(line, sizeof line, file)) {
            tighten_by_line(&share, mount, line);
        }
        fclose(file);
    }
    return share;
}

static machine_share own_share(void) {
    return machine_group_share("/proc/self/cgroup", "/sys/fs/cgroup");
}

size_t machine_cores(void) {
    cpu_set_t allowed;
    long cores = sched_getaffinity(0, sizeof allowed, &allowed) ? sysconf(_SC_NPROCESSORS_ONLN) : CPU_COUNT(&allowed);
    return (size_t)fmax(1, fmin((double)cores, ceil(own_share().cores)));
}

static double resource_limit(int resource) {
    struct rlimit limit;
    return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY ? (double)limit.rlim_cur : INFINITY;
}

size_t machine_memory(void) {
    double physical = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    double limit = fmin(resource_limit(RLIMIT_AS), resource_limit(RLIMIT_DATA));
    return (size_t)fmin(fmin(physical, own_share().memory), fmin(limit, (double)SSIZE_MAX));
}
