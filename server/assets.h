/* The files of the page at /, which embed-assets compiles into the program. */
#ifndef SERVER_ASSETS_H
#define SERVER_ASSETS_H

#include <stddef.h>

typedef struct asset {
    const char *path;
    const char *content_type;
    size_t size;
    const unsigned char *data;
} asset;

extern const asset asset_table[];
extern const size_t asset_count;

#endif
