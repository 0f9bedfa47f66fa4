/* Names: in lists separated by spaces, misspelt, and in large numbers. */
#ifndef API_WORDS_H
#define API_WORDS_H

#include "api/api.h"
#include "runtime/interner.h"

/* Takes the first word off a list. False if there is none. */
bool api_next_word(const char **words, api_bytes *word);

bool api_word_is(api_bytes word, const char *name);

/* The position of `name` among the words, or -1. */
int api_word_index(const char *words, const char *name);

/* For messages: the word that takes the fewest edits to reach, and all of them as `"a", "b" or "c"`. */
spl_text api_nearest_word(const char *words, const char *name);
spl_text api_list_words(const char *words, const char *conjunction);

/* How many characters must be added, dropped, changed or swapped, ignoring case. Long names count by their start. */
int api_edit_distance(api_bytes word, const char *name);

/* Numbers names from 0, in the order of their first appearance. */
spl_status api_intern(spl_context *ctx, spl_interner *names, const char *name, size_t length, uint32_t *number);

#endif
