/* A body as programs and editors save it. What it is shows in its first bytes, since JSON starts with ASCII. */
#define ZLIB_CONST
#include "api/json/json.h"
#include "runtime/list.h"

#include <string.h>
#include <zlib.h>

enum {
    GZIP_OR_ZLIB = MAX_WBITS + 32,
    INFLATE_STEP = 64 << 10,
    WORK_PER_BYTE = 8,
};

static bool starts_with(api_bytes body, const char *start, size_t length) {
    return body.size >= length && memcmp(body.data, start, length) == 0;
}

static bool is_compressed(api_bytes body) {
    bool zlib = body.size >= 2 && body.data[0] == 0x78 && (0x7800 + (unsigned char)body.data[1]) % 31 == 0;
    return zlib || starts_with(body, "\x1F\x8B", 2);
}

static void *allocate_for_zlib(void *ctx, unsigned count, unsigned size) {
    return spl_allocate(ctx, count, size);
}

static void leave_to_context(void *ctx, void *block) {
    (void)ctx;
    (void)block;
}

static spl_status inflate_body(spl_context *ctx, api_bytes body, size_t max_size, api_bytes *out) {
    const Bytef *end = (const Bytef *)body.data + body.size;
    z_stream stream = {
        .next_in = (const Bytef *)body.data, .zalloc = allocate_for_zlib, .zfree = leave_to_context, .opaque = ctx};
    spl_list text = SPL_LIST_OF(char);
    int result = inflateInit2(&stream, GZIP_OR_ZLIB);
    while (result == Z_OK && text.count <= max_size) {
        if (spl_list_reserve(ctx, &text, INFLATE_STEP)) {
            return spl_failure(ctx);
        }
        stream.avail_in = end - stream.next_in < INFLATE_STEP ? (uInt)(end - stream.next_in) : INFLATE_STEP;
        stream.next_out = (Bytef *)text.items + text.count;
        stream.avail_out = INFLATE_STEP;
        result = inflate(&stream, Z_NO_FLUSH);
        text.count += INFLATE_STEP - stream.avail_out;
        if (result == Z_STREAM_END && stream.next_in < end) {
            result = inflateReset(&stream); /* a gzip file may have several members */
        }
        if (spl_poll(ctx)) {
            return spl_failure(ctx);
        }
    }
    if (text.count > max_size) {
        return SPL_REFUSE(ctx, "body_too_large", "", "once inflated, the body is over the limit of %zu bytes",
                          max_size);
    }
    if (result == Z_MEM_ERROR) {
        return spl_failure(ctx);
    }
    if (result != Z_STREAM_END) {
        return SPL_REFUSE(ctx, "malformed_json", "",
                          "the compressed body is damaged (%s); with curl, send it by --data-binary, not -d",
                          stream.msg ? stream.msg : "it ends too soon");
    }
    *out = (api_bytes){text.items, text.count};
    return SPL_OK;
}

typedef struct wide_text {
    const unsigned char *at, *end;
    int width; /* bytes in a unit; 1 means UTF-8 */
    bool big_endian;
} wide_text;

/* By the byte-order mark, or else by the zeros around the first character. */
static wide_text wide_text_of(api_bytes body) {
    const unsigned char *at = (const unsigned char *)body.data;
    wide_text text = {at, at + body.size, 1, false};
    if (body.size >= 4) {
        text.big_endian = at[0] == 0 || starts_with(body, "\xFE\xFF", 2);
        if (text.big_endian || at[1] == 0 || starts_with(body, "\xFF\xFE", 2)) {
            const unsigned char *high = text.big_endian ? at : at + 2;
            text.width = high[0] == 0 && high[1] == 0 ? 4 : 2;
        }
    }
    return text;
}

/* UINT32_MAX if the text ends first. */
static uint32_t next_unit(wide_text *text) {
    if (text->end - text->at < text->width) {
        return UINT32_MAX;
    }
    uint32_t unit = 0;
    for (int i = 0; i < text->width; i++) {
        unit = unit << 8 | text->at[text->big_endian ? i : text->width - 1 - i];
    }
    text->at += text->width;
    return unit;
}

static bool next_character(wide_text *text, uint32_t *out) {
    *out = next_unit(text);
    if (text->width == 2 && *out >> 10 == 0xD800 >> 10) {
        uint32_t low = next_unit(text);
        *out = 0x10000 + ((*out & 0x3FF) << 10) + (low & 0x3FF);
        return low >> 10 == 0xDC00 >> 10;
    }
    return *out <= 0x10FFFF && *out >> 11 != 0xD800 >> 11;
}

static char *put_utf8(char *out, uint32_t character) {
    static const unsigned char leads[] = {0, 0xC0, 0xE0, 0xF0};
    int more = (character >= 0x80) + (character >= 0x800) + (character >= 0x10000);
    *out++ = (char)(leads[more] | character >> 6 * more);
    while (more-- > 0) {
        *out++ = (char)(0x80 | (character >> 6 * more & 0x3F));
    }
    return out;
}

static spl_status narrow(spl_context *ctx, wide_text text, api_bytes *out) {
    const unsigned char *first = text.at;
    char *start = spl_allocate(ctx, (size_t)(text.end - text.at) / 2, 3), *at = start;
    if (!start) {
        return spl_failure(ctx);
    }
    while (text.at < text.end) {
        ptrdiff_t offset = text.at - first;
        uint32_t character = 0;
        if (!next_character(&text, &character)) {
            return SPL_REFUSE(ctx, "malformed_json", "",
                              "the body starts as UTF-%d, but is damaged at byte %td; with curl, send it by "
                              "--data-binary, not -d",
                              8 * text.width, offset);
        }
        at = put_utf8(at, character);
        if (spl_spend(ctx, WORK_PER_BYTE * text.width)) {
            return spl_failure(ctx);
        }
    }
    *out = (api_bytes){start, (size_t)(at - start)};
    return SPL_OK;
}

spl_status api_body_text(spl_context *ctx, api_bytes body, size_t max_size, api_bytes *out) {
    if (body.size > max_size) {
        return SPL_REFUSE(ctx, "body_too_large", "", "the body is over the limit of %zu bytes", max_size);
    }
    *out = body.size > 0 ? body : (api_bytes){"", 0};
    if (is_compressed(body) && inflate_body(ctx, body, max_size, out)) {
        return spl_failure(ctx);
    }
    wide_text wide = wide_text_of(*out);
    if (wide.width > 1 && narrow(ctx, wide, out)) {
        return spl_failure(ctx);
    }
    while (starts_with(*out, "\xEF\xBB\xBF", 3)) {
        *out = (api_bytes){out->data + 3, out->size - 3};
    }
    return SPL_OK;
}
