/* The terms of a product's trailing axes and coordinates, laid out across vector lanes.
 *
 * Each lane belongs to one output, and a group of lanes takes as many vectors as its outputs have terms. Outputs are
 * sorted by their number of terms, so that few lanes idle. */
#ifndef SPL_ALGEBRA_LANES_H
#define SPL_ALGEBRA_LANES_H

#include "algebra/windows.h"

enum {
    SPL_BLOCK_VECTORS = 8, /* their sums stay in registers */
};

/* One factor of a Kronecker product of bilinear maps, whose operands have size[0] and size[1] entries. */
typedef struct spl_level {
    spl_bilinear map;
    size_t size[2];
} spl_level;

/* The terms of the Kronecker product of `count` earlier terms with one output of a level. Returns how many. */
size_t spl_expand_terms(const spl_term *earlier, size_t count, const spl_level *level, size_t output, spl_term *out);

/* The most terms that one of a level's outputs has. */
size_t spl_most_terms(const spl_bilinear *map);

/* After each vector the sum so far is kept, or ends up in the output. */
typedef enum spl_flush {
    SPL_KEEP,
    SPL_STORE,
    SPL_ADD, /* its group began in an earlier block */
} spl_flush;

typedef struct spl_lane_block {
    int vectors;
    spl_flush flush[SPL_BLOCK_VECTORS];
    int filled[SPL_BLOCK_VECTORS];                      /* lanes that have an output */
    uint32_t outputs[SPL_BLOCK_VECTORS][SPL_MAX_LANES]; /* counted from the first that was laid out */
    spl_term terms[SPL_BLOCK_VECTORS * SPL_MAX_LANES];  /* [vector][lane]; idle ones have no weight */
} spl_lane_block;

/* Lays out outputs `begin` to `end` - 1 of the Kronecker product of the levels. */
spl_status spl_lay_out_lanes(spl_context *ctx, const spl_level *levels, int level_count, size_t begin, size_t end,
                             spl_lane_block **blocks, size_t *block_count);

/* Spreads `rows` rows of one factor's entries over a block's lanes; the first factor takes the lanes' weights along. */
SPL_DECLARE_KERNEL(void, spl_gather_lanes,
                   (const spl_lane_block *block, int factor, const double *entries, size_t rows, size_t row_size,
                    double *out));

/* Algorithm 5 on one block, for every output of the last leading axis. The meshes hold `vectors` vectors per entry,
 * the first already times the lanes' weights. `earlier` are the terms of the axes before that one. */
typedef struct spl_slide {
    const spl_lane_block *block;
    const double *mesh[2];
    const spl_term *earlier;
    size_t earlier_count;
    const spl_level *level;
    double *out;
    size_t out_stride;
} spl_slide;

SPL_DECLARE_KERNEL(void, spl_slide_windows, (const spl_slide *slide));

#endif
