#include "api/words.h"

#include <ctype.h>
#include <limits.h>
#include <string.h>

enum {
    LONGEST_COMPARED = 32,
    WORK_PER_NAME = 200,
};

bool api_next_word(const char **words, api_bytes *word) {
    const char *start = *words + (**words == ' '), *end = start;
    while (*end != '\0' && *end != ' ') {
        end++;
    }
    *word = (api_bytes){start, (size_t)(end - start)};
    *words = end;
    return end > start;
}

bool api_word_is(api_bytes word, const char *name) {
    return *word.data == *name && strncmp(word.data, name, word.size) == 0 && name[word.size] == '\0';
}

int api_word_index(const char *words, const char *name) {
    api_bytes word;
    for (int index = 0; api_next_word(&words, &word); index++) {
        if (api_word_is(word, name)) {
            return index;
        }
    }
    return -1;
}

static int least(int a, int b) {
    return a < b ? a : b;
}

static bool same_letter(char a, char b) {
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

int api_edit_distance(api_bytes word, const char *name) {
    int rows = word.size < LONGEST_COMPARED ? (int)word.size : LONGEST_COMPARED;
    int columns = (int)strnlen(name, LONGEST_COMPARED);
    int edits[LONGEST_COMPARED + 1][LONGEST_COMPARED + 1] = {{0}};
    for (int i = 0; i <= rows; i++) {
        for (int j = 0; j <= columns; j++) {
            if (i == 0 || j == 0) {
                edits[i][j] = i + j;
                continue;
            }
            edits[i][j] = least(least(edits[i - 1][j], edits[i][j - 1]) + 1,
                                edits[i - 1][j - 1] + !same_letter(word.data[i - 1], name[j - 1]));
            if (i > 1 && j > 1 && word.data[i - 1] == name[j - 2] && word.data[i - 2] == name[j - 1]) {
                edits[i][j] = least(edits[i][j], edits[i - 2][j - 2] + 1);
            }
        }
    }
    return edits[rows][columns];
}

spl_text api_nearest_word(const char *words, const char *name) {
    api_bytes word, nearest = {"", 0};
    for (int fewest = INT_MAX; api_next_word(&words, &word);) {
        int edits = api_edit_distance(word, name);
        if (edits < fewest) {
            fewest = edits;
            nearest = word;
        }
    }
    return spl_format("%.*s", (int)nearest.size, nearest.data);
}

spl_text api_list_words(const char *words, const char *conjunction) {
    spl_text list = {{0}};
    api_bytes word;
    while (api_next_word(&words, &word)) {
        spl_text joint = *words ? spl_format(", ") : spl_format(" %s ", conjunction);
        list = spl_format("%s%s\"%.*s\"", list.text, *list.text ? joint.text : "", (int)word.size, word.data);
    }
    return list;
}

spl_status api_intern(spl_context *ctx, spl_interner *names, const char *name, size_t length, uint32_t *number) {
    size_t count = length / sizeof(int) + 1;
    int *packed = spl_spend(ctx, WORK_PER_NAME + (double)length) ? NULL : SPL_NEW_ZEROED(ctx, int, count);
    return packed ? spl_intern(ctx, names, memcpy(packed, name, length), count, number) : spl_failure(ctx);
}
