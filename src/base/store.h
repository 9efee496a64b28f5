// The table of everything that changes during a run. Each module declares its fields here once, and the table then
// drives saving, loading and comparing. Fields hold no pointers.
#pragma once

#include "base/pool.h"

typedef LIST(void) AnyList;

typedef struct {
    const char *name; // unique
    size_t item_size;
    void *items; // a field of fixed length, or NULL
    size_t count;
    AnyList *list; // a field that grows, in the store's pool, or NULL
    bool optional; // only some <step>s need it, so it stays as it is if a checkpoint was written without them
} StoreField;

typedef struct {
    Pool *pool;
    LIST(StoreField) fields;
} Store;

void *store_add(Store *store, const char *name, void *items, size_t count, size_t item_size);
void store_add_list(Store *store, const char *name, void *list, size_t item_size);

// Says so of the last field.
static inline void store_optional(Store *store) {
    store->fields.at[store->fields.count - 1].optional = true;
}

#define STORE_NEW(store, name, Type, n) ((Type *)store_add(store, name, NEW((store)->pool, Type, n), n, sizeof(Type)))
#define STORE_VALUE(store, name, value) ((void)store_add(store, name, &(value), 1, sizeof(value)))
#define STORE_LIST(store, name, list) store_add_list(store, name, &(list), sizeof(*(list).at))
