/* An array is read in runs of numbers. A run notes how many brackets close after each number, and needs to know
 * nothing of what came before it, so that the runs of a long array are read in parallel. The shape is then checked
 * from those notes. */
#include "api/json/lift.h"

#include "api/json/bytes.h"
#include "api/json/number.h"
#include "runtime/parallel.h"

enum {
    SHORT_RUN = 2048, /* bytes of text */
    LONG_RUN = 64 << 10,
    MOST_RUNS = 128, /* at once */
    WORK_PER_BYTE = 4,
};

typedef struct run {
    const char *at;    /* a number; afterwards the next one, the array's end, or NULL if the text is irregular */
    const char *limit; /* no number from here on is read */
    double *values;
    uint8_t *closings;
    size_t count;
    bool last;
} run;

typedef struct lifter {
    const char *at, *end;
    int rank;
    double *values;
    size_t count;
    bool done;
    size_t shape[API_MAX_RANK]; /* 0 until the first list of that depth has closed */
    size_t items[API_MAX_RANK]; /* so far in the open list of each depth */
    run *runs;
} lifter;

size_t api_count_commas(const char *text, const char *end) {
    size_t count = 0;
    while (end - text >= (ptrdiff_t)sizeof(api_chars)) {
        api_chars lanes = {0};
        for (int i = 0; i < INT8_MAX && end - text >= (ptrdiff_t)sizeof lanes; i++, text += sizeof lanes) {
            lanes -= api_load_chars(text) == ',';
        }
        for (size_t i = 0; i < sizeof lanes; i++) {
            count += (size_t)lanes[i];
        }
    }
    for (; text < end; text++) {
        count += *text == ',';
    }
    return count;
}

/* Passes up to `most` of this bracket and the space around them, and says how many there were. */
static inline int pass_brackets(const char **at, const char *end, char bracket, int most) {
    int count = 0;
    *at = api_skip_space(*at, end);
    while (count < most && *at < end && **at == bracket) {
        *at = api_skip_space(*at + 1, end);
        count++;
    }
    return count;
}

static void read_run(run *self, const char *end, int rank) {
    const char *at = self->at, *limit = self->limit;
    double *values = self->values;
    uint8_t *closings = self->closings;
    size_t count = 0;
    self->at = NULL;
    while (at < limit && !self->last) {
        double value = 0;
        at = api_parse_number(at, end, &value);
        if (!at || isinf(value)) {
            return;
        }
        values[count] = value;
        if (end - at > 1 && *at == ',' && at[1] > ' ') { /* by far the most common */
            closings[count++] = 0;
            at++;
            continue;
        }
        int closed = pass_brackets(&at, end, ']', rank);
        closings[count++] = (uint8_t)closed;
        if (closed == rank) {
            self->last = true;
        } else if (at == end || *at++ != ',' || pass_brackets(&at, end, '[', closed) != closed) {
            return;
        }
    }
    self->at = at;
    self->count = count;
}

static bool keeps_shape(lifter *self, const run *next) {
    int innermost = self->rank - 1;
    size_t row = self->items[innermost];
    for (size_t i = 0; i < next->count; i++) {
        row++;
        for (int depth = innermost; depth > innermost - next->closings[i]; depth--) {
            size_t size = depth == innermost ? row : self->items[depth] + 1;
            if (self->shape[depth] != size && self->shape[depth] != 0) {
                return false;
            }
            self->shape[depth] = size;
            self->items[depth] = row = 0;
        }
        if (next->closings[i] > 0 && next->closings[i] <= innermost) {
            self->items[innermost - next->closings[i]]++;
        }
    }
    self->items[innermost] = row;
    return true;
}

static void accept_run(lifter *self, const run *next) {
    self->at = next->at && keeps_shape(self, next) ? next->at : NULL;
    self->count += next->count;
    self->done = next->last || !self->at;
}

static const char *ahead(const lifter *self, const char *from, size_t distance) {
    return (size_t)(self->end - from) > distance ? from + distance : self->end;
}

static spl_status lift_short_run(spl_context *ctx, lifter *self) {
    uint8_t closings[SHORT_RUN / 2];
    const char *start = self->at;
    run next = {start, ahead(self, start, SHORT_RUN), self->values + self->count, closings, 0, false};
    read_run(&next, self->end, self->rank);
    accept_run(self, &next);
    return spl_spend(ctx, WORK_PER_BYTE * (double)(next.at ? next.at - start : SHORT_RUN));
}

/* Where the next number starts, if the array goes on that far. */
static const char *next_number(const lifter *self, const char *from) {
    const char *comma = memchr(from, ',', (size_t)(self->end - from)), *at = comma ? comma + 1 : self->end;
    pass_brackets(&at, self->end, '[', self->rank);
    return at;
}

static spl_status count_runs(spl_context *ctx, const void *data, size_t begin, size_t end) {
    (void)ctx;
    for (run *next = ((const lifter *)data)->runs + begin; begin < end; begin++, next++) {
        next->count = api_count_commas(next->at, next->limit);
    }
    return SPL_OK;
}

static spl_status read_runs(spl_context *ctx, const void *data, size_t begin, size_t end) {
    (void)ctx;
    const lifter *self = data;
    for (size_t i = begin; i < end; i++) {
        read_run(&self->runs[i], self->end, self->rank);
    }
    return SPL_OK;
}

/* Runs past the array's end are read in vain, into room that is still free. */
static spl_status lift_long_runs(spl_context *ctx, lifter *self, size_t most) {
    spl_mark mark = spl_take_mark(ctx);
    self->runs = SPL_NEW(ctx, run, most);
    if (!self->runs) {
        return spl_failure(ctx);
    }
    size_t count = 0, numbers = 0;
    for (const char *at = self->at; count < most && at < self->end; at = self->runs[count++].limit) {
        self->runs[count] = (run){.at = at, .limit = next_number(self, ahead(self, at, LONG_RUN))};
    }
    uint8_t *closings = SPL_NEW(ctx, uint8_t, count * (LONG_RUN + 2));
    if (!closings || spl_parallel_for(ctx, count, LONG_RUN / 2.0, count_runs, self)) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < count; i++) {
        self->runs[i].values = self->values + self->count + numbers;
        self->runs[i].closings = closings + numbers;
        numbers += self->runs[i].count;
    }
    if (spl_parallel_for(ctx, count, SPL_TASK_WORK, read_runs, self)) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < count && !self->done; i++) {
        accept_run(self, &self->runs[i]);
        if (self->at != self->runs[i].limit) {
            break;
        }
    }
    spl_release(ctx, mark);
    return SPL_OK;
}

spl_status api_lift_array(spl_context *ctx, api_bytes text, int max_rank, double *room, api_array *out,
                          const char **after) {
    lifter self = {.at = text.data, .end = text.data + text.size};
    self.values = room;
    self.rank = pass_brackets(&self.at, self.end, '[', max_rank < API_MAX_RANK ? max_rank : API_MAX_RANK);
    *after = NULL;
    while (self.rank > 0 && !self.done && self.at < self.end) {
        /* Looking ahead no further than the array has come bounds the work that is done in vain. */
        size_t runs = ctx->pool ? (size_t)(self.at - text.data) / LONG_RUN : 0;
        if (runs < 2 ? lift_short_run(ctx, &self) : lift_long_runs(ctx, &self, runs < MOST_RUNS ? runs : MOST_RUNS)) {
            return spl_failure(ctx);
        }
    }
    if (!self.done || !self.at) {
        return SPL_OK;
    }
    *out = (api_array){.rank = self.rank, .count = self.count, .values = room};
    out->shape = spl_duplicate(ctx, self.shape, (size_t)self.rank, sizeof *self.shape);
    *after = self.at;
    return out->shape ? SPL_OK : spl_failure(ctx);
}
