/* Sifts the index's triangles for those that may act on a parameter, with one such pair per lane. How many a parameter
 * has and which of them pass cannot be predicted, so no branch depends on either. */
#include "dms/locate.h"

#include "evaluate/lanes.h"

enum {
    MOST_PAIRS = 512
};

typedef struct pairs {
    size_t count;
    uint32_t parameters[MOST_PAIRS + SPL_INDEX_PADDING], triangles[MOST_PAIRS + SPL_INDEX_PADDING];
} pairs;

typedef struct verdict {
    spl_mask may_act, surely_holds;
} verdict;

SPL_INLINE verdict judge(const spl_dms_map *map, const spl_site *sites, const pairs *listed, size_t first) {
    size_t triangles[SPL_LANES];
    spl_vector x = {0}, y = {0}, numbers[SPL_FOOTPRINT_NUMBERS];
    SPL_UNROLL
    for (int lane = 0; lane < SPL_LANES; lane++) {
        triangles[lane] = (size_t)listed->triangles[first + lane] * SPL_FOOTPRINT_NUMBERS;
        x[lane] = sites[listed->parameters[first + lane]].anchor[0];
        y[lane] = sites[listed->parameters[first + lane]].anchor[1];
    }
    spl_gather_run((const double *)map->footprints, triangles, SPL_FOOTPRINT_NUMBERS, numbers);
    const spl_vector *origin = numbers, *gradients = numbers + 2, *least = numbers + 6, margin = numbers[9];
    spl_vector second = gradients[0] * (x - origin[0]) + gradients[1] * (y - origin[1]);
    spl_vector third = gradients[2] * (x - origin[0]) + gradients[3] * (y - origin[1]), rest = 1 - second - third;
    return (verdict){(rest >= least[0]) & (second >= least[1]) & (third >= least[2]),
                     (rest > margin) & (second > margin) & (third > margin)};
}

static spl_status sift(spl_context *ctx, const spl_dms_map *map, pairs *listed, spl_site *sites, spl_list *visits) {
    if (spl_list_reserve(ctx, visits, listed->count + 1) || spl_spend(ctx, 10.0 * (double)listed->count)) {
        return spl_failure(ctx);
    }
    int64_t may_act[MOST_PAIRS + SPL_INDEX_PADDING], surely_holds[MOST_PAIRS + SPL_INDEX_PADDING];
    memset(listed->parameters + listed->count, 0, SPL_LANES * sizeof(uint32_t));
    memset(listed->triangles + listed->count, 0, SPL_LANES * sizeof(uint32_t));
    for (size_t i = 0; i < listed->count; i += SPL_LANES) {
        verdict found = judge(map, sites, listed, i);
        memcpy(may_act + i, &found.may_act, sizeof found.may_act);
        memcpy(surely_holds + i, &found.surely_holds, sizeof found.surely_holds);
    }
    uint32_t passed[MOST_PAIRS + SPL_INDEX_PADDING];
    size_t count = 0;
    for (size_t i = 0; i < listed->count; i++) {
        passed[count] = (uint32_t)i;
        count -= (size_t)may_act[i];
    }
    spl_visit *next = (spl_visit *)visits->items + visits->count;
    for (size_t k = 0; k < count; k++) {
        uint32_t parameter = listed->parameters[passed[k]], triangle = listed->triangles[passed[k]];
        next[k] = (spl_visit){parameter, triangle, triangle, 0};
        sites[parameter].home &= triangle | ~(uint32_t)surely_holds[passed[k]];
    }
    visits->count += count;
    listed->count = 0;
    return SPL_OK;
}

spl_status SPL_KERNEL(spl_list_visits)(spl_context *ctx, const spl_dms_map *map, spl_site *sites, size_t count,
                                       spl_list *visits) {
    pairs listed;
    listed.count = 0;
    for (uint32_t parameter = 0; parameter < count; parameter++) {
        spl_items near = spl_index_near(&map->index, sites[parameter].anchor);
        while (near.begin < near.end) {
            size_t taken =
                near.end - near.begin < SPL_INDEX_PADDING ? (size_t)(near.end - near.begin) : SPL_INDEX_PADDING;
            uint32_t *parameters = listed.parameters + listed.count;
            memcpy(listed.triangles + listed.count, near.begin, SPL_INDEX_PADDING * sizeof(uint32_t));
            for (int k = 0; k < SPL_INDEX_PADDING; k++) {
                parameters[k] = parameter;
            }
            near.begin += taken;
            listed.count += taken;
            if (listed.count > MOST_PAIRS - SPL_LANES && sift(ctx, map, &listed, sites, visits)) {
                return spl_failure(ctx);
            }
        }
    }
    return sift(ctx, map, &listed, sites, visits);
}
