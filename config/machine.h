/* What this process may use of the machine, within its affinity, its control groups and its resource limits. */
#ifndef CONFIG_MACHINE_H
#define CONFIG_MACHINE_H

#include <stddef.h>

size_t machine_cores(void);
size_t machine_memory(void); /* bytes */

typedef struct machine_share {
    double cores, memory; /* INFINITY where there is no limit */
} machine_share;

/* The tightest limits of the groups that `membership` lists (as /proc/self/cgroup does) and of their ancestors, under
 * the hierarchy at `mount`. Both versions of control groups are understood. */
machine_share machine_group_share(const char *membership, const char *mount);

#endif
