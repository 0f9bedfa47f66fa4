/* Whether a face is good enough, and where to split it if not. */
#ifndef SPL_MESH_JUDGE_H
#define SPL_MESH_JUDGE_H

#include "mesh/sheet.h"

enum {
    SPL_INSIDE = -1,
    SPL_LONGEST_SIDE = -2, /* only while a verdict is being reached */
};

typedef struct spl_verdict {
    double urgency; /* 0 for a good face; else about how many times too large its error is */
    int side;       /* to split at `share`; or SPL_INSIDE, to split the face at `at` */
    bool singular;  /* its normals suggest a fold or a cusp */
    double share;
    spl_uv at;
} spl_verdict;

/* Looks only at the face's sides that are borders, and only at their middles and normals. */
spl_verdict spl_judge_borders(const spl_sheet *sheet, size_t face);

spl_status spl_judge_face(spl_context *ctx, const spl_sheet *sheet, size_t face, spl_verdict *out);

#endif
