#include "base/store.h"

void *store_add(Store *store, const char *name, void *items, size_t count, size_t item_size) {
    PUSH(store->pool, store->fields,
         (StoreField){.name = name, .item_size = item_size, .items = items, .count = count});
    return items;
}

void store_add_list(Store *store, const char *name, void *list, size_t item_size) {
    PUSH(store->pool, store->fields, (StoreField){.name = name, .item_size = item_size, .list = list});
}
