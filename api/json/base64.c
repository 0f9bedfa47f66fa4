/* Twelve bytes make sixteen characters: six bytes to each half of a vector, and no tables. */
#include "api/json/base64.h"

#include "api/json/bytes.h"

enum {
    BLOCK = 12,
    BLOCK_REACH = 14, /* its second half is moved as a whole word */
    BLOCK_TEXT = 16,
};

static uint64_t load_six(const char *from) {
    uint64_t word = 0;
    memcpy(&word, from, sizeof word);
    return __builtin_bswap64(word) >> 16;
}

static void store_six(char *to, uint64_t bits) {
    uint64_t word = __builtin_bswap64(bits << 16);
    memcpy(to, &word, sizeof word);
}

static inline api_chars encode_block(const char *bytes) {
    api_words bits = {load_six(bytes), load_six(bytes + 6)};
    bits = bits >> 24 | (bits & 0xFFFFFF) << 32;
    bits = (bits >> 12 & 0x00000FFF00000FFF) | (bits & 0x00000FFF00000FFF) << 16;
    bits = (bits >> 6 & 0x003F003F003F003F) | (bits & 0x003F003F003F003F) << 8;
    api_chars digits = (api_chars)bits;
    return digits + ('A' + ((digits > 25) & ('a' - 26 - 'A')) + ((digits > 51) & ('0' - 26 - 'a')) +
                     ((digits > 61) & ('+' - 10 - '0')) + ((digits > 62) & ('/' - 1 - '+')));
}

/* Returns which characters are not in the alphabet. */
static inline api_chars decode_block(char *out, api_chars text) {
    api_chars shift = ((text >= 'A') & (text <= 'Z') & -'A') | ((text >= 'a') & (text <= 'z') & (26 - 'a')) |
                      ((text >= '0') & (text <= '9') & (52 - '0')) | ((text == '+') & (62 - '+')) |
                      ((text == '/') & (63 - '/'));
    api_words bits = (api_words)(text + shift);
    bits = (bits & 0x003F003F003F003F) << 6 | (bits >> 8 & 0x003F003F003F003F);
    bits = (bits & 0x00000FFF00000FFF) << 12 | (bits >> 16 & 0x00000FFF00000FFF);
    bits = (bits & 0xFFFFFF) << 24 | bits >> 32;
    store_six(out, bits[0]);
    store_six(out + 6, bits[1]);
    return shift == 0;
}

char *api_base64_encode(char *out, const void *bytes, size_t size) {
    const char *from = bytes;
    for (; size >= BLOCK_REACH; size -= BLOCK, from += BLOCK, out += BLOCK_TEXT) {
        api_chars text = encode_block(from);
        memcpy(out, &text, sizeof text);
    }
    if (size == 0) {
        return out;
    }
    char rest[BLOCK + BLOCK_REACH] = {0};
    memcpy(rest, from, size);
    api_chars text[] = {encode_block(rest), encode_block(rest + BLOCK)};
    size_t length = api_base64_length(size), padding = (3 - size % 3) % 3;
    memcpy(out, text, length);
    memset(out + length - padding, '=', padding);
    return out + length;
}

bool api_base64_decode(void *out, const char *text, size_t length) {
    char *to = out;
    api_chars foreign = {0};
    for (; length >= 2 * BLOCK_TEXT; length -= BLOCK_TEXT, text += BLOCK_TEXT, to += BLOCK) {
        foreign |= decode_block(to, api_load_chars(text));
    }
    char rest[2 * BLOCK_TEXT], bytes[BLOCK + BLOCK_REACH];
    memset(rest, 'A', sizeof rest);
    memcpy(rest, text, length);
    foreign |= decode_block(bytes, api_load_chars(rest));
    foreign |= decode_block(bytes + BLOCK, api_load_chars(rest + BLOCK_TEXT));
    memcpy(to, bytes, length * 3 / 4);
    return !api_any(foreign);
}
