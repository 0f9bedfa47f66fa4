/* The inner loop of every product of several variables. */
#include "algebra/lanes.h"

void SPL_KERNEL(spl_gather_lanes)(const spl_lane_block *block, int factor, const double *entries, size_t rows,
                                  size_t row_size, double *out) {
    size_t width = (size_t)block->vectors * SPL_LANES;
    for (size_t first = 0; first < width; first += SPL_LANES) {
        size_t index[SPL_LANES];
        spl_vector weights = {0};
        SPL_UNROLL
        for (int lane = 0; lane < SPL_LANES; lane++) {
            index[lane] = block->terms[first + lane].index[factor];
            weights[lane] = factor == 0 ? block->terms[first + lane].weight : 1;
        }
        const double *row = entries;
        for (size_t r = 0; r < rows; r++, row += row_size) {
            spl_vector gathered = {0};
            SPL_UNROLL
            for (int lane = 0; lane < SPL_LANES; lane++) {
                gathered[lane] = row[index[lane]];
            }
            spl_store(out + r * width + first, weights * gathered);
        }
    }
}

SPL_INLINE void flush_sums(const spl_lane_block *block, int vectors, const spl_vector *sums, double *out) {
    spl_vector total = {0};
    SPL_UNROLL
    for (int v = 0; v < vectors; v++) {
        total += sums[v];
        if (block->flush[v] == SPL_KEEP) {
            continue;
        }
        const uint32_t *outputs = block->outputs[v];
        if (block->flush[v] == SPL_ADD) {
            for (int lane = 0; lane < block->filled[v]; lane++) {
                out[outputs[lane]] += total[lane];
            }
        } else {
            /* Lanes without an output repeat the first. */
            SPL_UNROLL
            for (int lane = 0; lane < SPL_LANES; lane++) {
                out[outputs[lane]] = total[lane];
            }
        }
        total = (spl_vector){0};
    }
}

SPL_INLINE void slide_vectors(const spl_slide *slide, int vectors) {
    const spl_level *level = slide->level;
    const size_t width = (size_t)vectors * SPL_LANES, *starts = level->map.starts;
    const size_t a_stride = level->size[0] * width, b_stride = level->size[1] * width;
    const spl_term *earlier = slide->earlier, *earlier_end = earlier + slide->earlier_count;
    for (size_t j = 0; j < level->map.count; j++) {
        spl_vector sums[SPL_BLOCK_VECTORS] = {0};
        for (const spl_term *own = level->map.terms + starts[j]; own < level->map.terms + starts[j + 1]; own++) {
            const double *a_column = slide->mesh[0] + own->index[0] * width;
            const double *b_column = slide->mesh[1] + own->index[1] * width;
            for (const spl_term *term = earlier; term < earlier_end; term++) {
                const double *a = a_column + term->index[0] * a_stride, *b = b_column + term->index[1] * b_stride;
                spl_vector weight = spl_splat(own->weight * term->weight);
                SPL_UNROLL
                for (int v = 0; v < vectors; v++) {
                    sums[v] += weight * spl_load(a + v * SPL_LANES) * spl_load(b + v * SPL_LANES);
                }
            }
        }
        flush_sums(slide->block, vectors, sums, slide->out + j * slide->out_stride);
    }
}

void SPL_KERNEL(spl_slide_windows)(const spl_slide *slide) {
    switch (slide->block->vectors) {
    case 1:
        slide_vectors(slide, 1);
        break;
    case 2:
        slide_vectors(slide, 2);
        break;
    case 3:
        slide_vectors(slide, 3);
        break;
    case 4:
        slide_vectors(slide, 4);
        break;
    case 5:
        slide_vectors(slide, 5);
        break;
    case 6:
        slide_vectors(slide, 6);
        break;
    case 7:
        slide_vectors(slide, 7);
        break;
    default:
        slide_vectors(slide, SPL_BLOCK_VECTORS);
    }
}
