/* The operations and their description, from lists that api.mk generates. */
#include "api/operation.h"

#include <string.h>

#define API_OPERATION(name) api_handler api_run_##name;
#include "operations.inc"
#undef API_OPERATION

static const api_operation operations[] = {
#define API_OPERATION(name) {#name, api_run_##name},
#include "operations.inc"
};

static const unsigned char description[] = {
#include "openapi.inc"
};

size_t api_operation_count(void) {
    return sizeof operations / sizeof *operations;
}

const api_operation *api_operation_at(size_t index) {
    return &operations[index];
}

const api_operation *api_find_operation(const char *name) {
    for (size_t i = 0; i < api_operation_count(); i++) {
        if (strcmp(operations[i].name, name) == 0) {
            return &operations[i];
        }
    }
    return NULL;
}

const char *api_operation_name(const api_operation *operation) {
    return operation->name;
}

api_bytes api_description(void) {
    return (api_bytes){(const char *)description, sizeof description};
}
