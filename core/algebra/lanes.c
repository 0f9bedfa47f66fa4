#include "algebra/lanes.h"

size_t spl_expand_terms(const spl_term *earlier, size_t count, const spl_level *level, size_t output, spl_term *out) {
    const spl_term *own = level->map.terms + level->map.starts[output];
    size_t own_count = level->map.starts[output + 1] - level->map.starts[output];
    for (size_t i = 0; i < count; i++) {
        for (size_t k = 0; k < own_count; k++) {
            *out++ = (spl_term){{earlier[i].index[0] * (uint32_t)level->size[0] + own[k].index[0],
                                 earlier[i].index[1] * (uint32_t)level->size[1] + own[k].index[1]},
                                earlier[i].weight * own[k].weight};
        }
    }
    return count * own_count;
}

size_t spl_most_terms(const spl_bilinear *map) {
    size_t most = 0;
    for (size_t j = 0; j < map->count; j++) {
        size_t terms = map->starts[j + 1] - map->starts[j];
        most = terms > most ? terms : most;
    }
    return most;
}

typedef struct output {
    uint32_t number;
    size_t term_count;
    const spl_term *terms;
} output;

static spl_status expand_output(spl_context *ctx, const spl_level *levels, int level_count, size_t number,
                                output *out) {
    static const spl_term unit = {{0, 0}, 1};
    size_t digits[SPL_MAX_AXES + 1];
    for (int i = level_count - 1; i >= 0; i--) {
        digits[i] = number % levels[i].map.count;
        number /= levels[i].map.count;
    }
    out->terms = &unit;
    out->term_count = 1;
    for (int i = 0; i < level_count; i++) {
        const size_t *starts = levels[i].map.starts + digits[i];
        spl_term *terms = SPL_NEW(ctx, spl_term, out->term_count * (starts[1] - starts[0]));
        if (!terms) {
            return spl_failure(ctx);
        }
        out->term_count = spl_expand_terms(out->terms, out->term_count, &levels[i], digits[i], terms);
        out->terms = terms;
    }
    return SPL_OK;
}

/* Most terms first. There are few distinct counts, so one pass for each is quick. */
static void sort_outputs(const output *outputs, size_t count, output *sorted) {
    for (size_t done = 0, wanted = SIZE_MAX; done < count;) {
        size_t next = 0;
        for (size_t i = 0; i < count; i++) {
            size_t terms = outputs[i].term_count;
            if (terms == wanted) {
                sorted[done++] = outputs[i];
            }
            next = terms < wanted && terms > next ? terms : next;
        }
        wanted = next;
    }
}

/* Fills vectors from number `vector` on with one group of outputs, whose first has the most terms. */
static void lay_out_group(const output *group, int filled, int lanes, size_t vector, spl_lane_block *blocks) {
    size_t slots = group[0].term_count;
    for (size_t slot = 0; slot < slots; slot++, vector++) {
        spl_lane_block *block = &blocks[vector / SPL_BLOCK_VECTORS];
        int place = (int)(vector % SPL_BLOCK_VECTORS);
        bool ends = slot + 1 == slots || place + 1 == SPL_BLOCK_VECTORS;
        block->vectors = place + 1;
        block->flush[place] = !ends ? SPL_KEEP : slot > (size_t)place ? SPL_ADD : SPL_STORE;
        block->filled[place] = filled;
        for (int lane = 0; lane < lanes; lane++) {
            const output *own = &group[lane < filled ? lane : 0];
            spl_term *term = &block->terms[place * lanes + lane];
            *term = own->terms[slot < own->term_count ? slot : 0];
            term->weight = slot < own->term_count ? term->weight : 0;
            block->outputs[place][lane] = own->number;
        }
    }
}

spl_status spl_lay_out_lanes(spl_context *ctx, const spl_level *levels, int level_count, size_t begin, size_t end,
                             spl_lane_block **blocks, size_t *block_count) {
    size_t count = end - begin, lanes = (size_t)spl_lanes(ctx), vectors = 0;
    output *outputs = SPL_NEW(ctx, output, 2 * count);
    if (!outputs) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < count; i++) {
        outputs[i].number = (uint32_t)i;
        if (expand_output(ctx, levels, level_count, begin + i, &outputs[i])) {
            return spl_failure(ctx);
        }
    }
    output *sorted = outputs + count;
    sort_outputs(outputs, count, sorted);
    for (size_t i = 0; i < count; i += lanes) {
        vectors += sorted[i].term_count;
    }
    *block_count = (vectors + SPL_BLOCK_VECTORS - 1) / SPL_BLOCK_VECTORS;
    *blocks = SPL_NEW(ctx, spl_lane_block, *block_count);
    if (!*blocks) {
        return spl_failure(ctx);
    }
    for (size_t i = 0, vector = 0; i < count; vector += sorted[i].term_count, i += lanes) {
        lay_out_group(sorted + i, (int)(count - i < lanes ? count - i : lanes), (int)lanes, vector, *blocks);
    }
    return SPL_OK;
}
