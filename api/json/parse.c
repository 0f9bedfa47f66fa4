/* cJSON reads a text's skeleton, and the leaves are hung back on its tree. */
#include "api/fields.h"
#include "api/json/json.h"
#include "api/json/scan.h"
#include "api/words.h"

#include <cJSON.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    WORK_PER_NODE = 100,
    FEW_KEYS = 16,
};

/* cJSON's hooks are process-wide and take no argument. Outside api_parse they are malloc and free. */
static _Thread_local spl_context *parsing;

static void *allocate_for_cjson(size_t size) {
    if (!parsing) {
        return malloc(size);
    }
    return spl_spend(parsing, WORK_PER_NODE) ? NULL : spl_allocate(parsing, size, 1);
}

static void free_for_cjson(void *block) {
    if (!parsing) {
        free(block);
    }
}

static void install_hooks(void) {
    cJSON_InitHooks(&(cJSON_Hooks){allocate_for_cjson, free_for_cjson});
}

/* The skeleton is valid, so that this fails only where the context does. */
static const cJSON *parse_skeleton(spl_context *ctx, api_bytes text) {
    static pthread_once_t hooks = PTHREAD_ONCE_INIT;
    pthread_once(&hooks, install_hooks);
    parsing = ctx;
    const cJSON *root = cJSON_ParseWithLength(text.data, text.size);
    parsing = NULL;
    return root;
}

static spl_status refuse_repeated(spl_context *ctx, const api_value *member) {
    return API_REFUSE(ctx, "duplicate_field", member, "the key \"%.64s\" is given twice", member->key);
}

static spl_status check_distinct_keys(spl_context *ctx, const api_value *object) {
    if (object->count <= FEW_KEYS) {
        for (const api_value *member = object->first; member; member = member->next) {
            for (const api_value *earlier = object->first; earlier != member; earlier = earlier->next) {
                if (*earlier->key == *member->key && strcmp(earlier->key, member->key) == 0) {
                    return refuse_repeated(ctx, member);
                }
            }
        }
        return SPL_OK;
    }
    spl_interner keys = SPL_INTERNER;
    for (const api_value *member = object->first; member; member = member->next) {
        uint32_t number = 0;
        if (api_intern(ctx, &keys, member->key, strlen(member->key), &number)) {
            return spl_failure(ctx);
        }
        if (number != member->index) {
            return refuse_repeated(ctx, member);
        }
    }
    spl_interner_free(ctx, &keys);
    return SPL_OK;
}

static api_value *node_for(spl_context *ctx, const cJSON *item, api_value **leaves) {
    if (item->type == cJSON_NULL) {
        api_value *leaf = *leaves;
        *leaves = leaf->next;
        leaf->next = NULL;
        return leaf;
    }
    api_value node = {.kind = item->type == cJSON_Object ? API_OBJECT : API_LIST};
    if (item->type == cJSON_String) {
        node = (api_value){.kind = API_STRING, .string = item->valuestring};
    }
    return spl_duplicate(ctx, &node, 1, sizeof node);
}

static spl_status fill(spl_context *ctx, api_value *value, const cJSON *item, api_value **leaves) {
    if (value->kind == API_NUMBER && isinf(value->number)) {
        return API_REFUSE(ctx, "not_finite", value, "this number is beyond 1.8e308, the largest that a double holds");
    }
    for (const cJSON *child = item->child; child; child = child->next) {
        api_value *member = spl_spend(ctx, WORK_PER_NODE) ? NULL : node_for(ctx, child, leaves);
        if (!member || fill(ctx, api_attach(value, child->string, member), child, leaves)) {
            return spl_failure(ctx);
        }
    }
    return value->kind == API_OBJECT ? check_distinct_keys(ctx, value) : SPL_OK;
}

spl_status api_parse(spl_context *ctx, api_bytes text, int max_nesting, const api_value **out) {
    api_skeleton skeleton;
    if (api_scan(ctx, text, max_nesting < CJSON_NESTING_LIMIT ? max_nesting : CJSON_NESTING_LIMIT, &skeleton)) {
        return spl_failure(ctx);
    }
    const cJSON *item = parse_skeleton(ctx, skeleton.text);
    api_value *root = item ? node_for(ctx, item, &skeleton.leaves) : NULL;
    *out = root;
    return root ? fill(ctx, root, item, &skeleton.leaves) : spl_failure(ctx);
}
