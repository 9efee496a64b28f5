#include "base/pool.h"

#include <limits.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { ALIGNMENT = 64, MESSAGE_ROOM = 2048, LARGE = 1 << 16, HUGE_PAGE = 1 << 21 };

// Stands just before the aligned bytes of each block.
typedef struct Block {
    struct Block *next, **link;
    void *allocation;
    size_t bytes, mapped; // the second is 0 unless the allocation is a mapping of its own
} Block;

typedef struct Cleanup {
    struct Cleanup *next;
    void (*clean)(void *);
    void *object;
} Cleanup;

typedef struct {
    Pool *root;
    jmp_buf *guard;
    Status status;
    char message[MESSAGE_ROOM];
    LIST(char *) warnings;
    long until_failure, large_blocks;
} Family;

struct Pool {
    Family *family;
    Pool *children, *next, **link;
    Block *blocks;
    Cleanup *cleanups;
};

Pool *pool_create(void) {
    Pool *pool = calloc(1, sizeof(Pool) + sizeof(Family));
    if (pool) {
        pool->family = (Family *)(pool + 1);
        pool->family->root = pool;
    }
    return pool;
}

static bool fails_as_planned(Pool *pool) {
    return pool->family->until_failure > 0 && --pool->family->until_failure == 0;
}

static void *allocate(Pool *pool, size_t bytes) {
    return fails_as_planned(pool) ? NULL : calloc(1, bytes);
}

// Unlike what calloc may give, no page of this has been touched.
static void *map(Pool *pool, size_t bytes) {
    void *pages = fails_as_planned(pool)
                      ? MAP_FAILED
                      : mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    return pages == MAP_FAILED ? NULL : pages;
}

static void free_block(const Block *block) {
    if (block->mapped)
        munmap(block->allocation, block->mapped);
    else
        free(block->allocation);
}

static _Noreturn void out_of_memory(Pool *pool, double bytes) {
    pool_raise(pool, STATUS_INPUT, "the model does not fit in memory: a further %.3g MB were refused", bytes / 1e6);
}

Pool *pool_child(Pool *parent) {
    Pool *pool = allocate(parent, sizeof(Pool));
    if (!pool)
        out_of_memory(parent, sizeof(Pool));
    *pool = (Pool){.family = parent->family, .next = parent->children, .link = &parent->children};
    if (pool->next)
        pool->next->link = &pool->next;
    parent->children = pool;
    return pool;
}

void pool_destroy(Pool *pool) {
    if (!pool)
        return;
    for (Pool *child = pool->children, *next; child; child = next) {
        next = child->next;
        pool_destroy(child);
    }
    for (Cleanup *cleanup = pool->cleanups, *next; cleanup; cleanup = next) {
        next = cleanup->next;
        cleanup->clean(cleanup->object);
        free(cleanup);
    }
    for (Block *block = pool->blocks, *next; block; block = next) {
        next = block->next;
        free_block(block);
    }
    if (pool->link)
        *pool->link = pool->next;
    if (pool->next)
        pool->next->link = pool->link;
    free(pool);
}

void pool_defer(Pool *pool, void (*clean)(void *), void *object) {
    Cleanup *cleanup = allocate(pool, sizeof(Cleanup));
    if (!cleanup) {
        clean(object);
        out_of_memory(pool, sizeof(Cleanup));
    }
    *cleanup = (Cleanup){pool->cleanups, clean, object};
    pool->cleanups = cleanup;
}

// The block begins within a page of a multiple of `alignment`.
static void *place_block(Pool *pool, size_t count, size_t size, size_t alignment) {
    size_t bytes = count * size;
    bool sane = size == 0 || count <= (SIZE_MAX / 4) / size;
    // Large arrays that are walked together must not start at the same place in a page, or a store to one holds up the
    // loads from the other.
    size_t stagger = bytes < LARGE ? 0 : (size_t)(pool->family->large_blocks++ * 11 % 64) * ALIGNMENT;
    bool huge = alignment == HUGE_PAGE;
    size_t whole = bytes + sizeof(Block) + stagger + (huge ? 2 * alignment : alignment - 1);
    char *allocation = !sane ? NULL : huge ? map(pool, whole) : allocate(pool, whole);
    if (!allocation)
        out_of_memory(pool, (double)count * (double)size);
    char *start = allocation + sizeof(Block);
    start += -(uintptr_t)start % alignment + stagger;
    // What is left over after whole huge pages stays in small ones, unless it is most of the block.
    if (huge)
        (void)madvise(start - stagger, bytes < HUGE_PAGE ? HUGE_PAGE : bytes / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
    Block *block = (Block *)start - 1;
    *block = (Block){pool->blocks, &pool->blocks, allocation, bytes, huge ? whole : 0};
    if (block->next)
        block->next->link = &block->next;
    pool->blocks = block;
    return start;
}

void *pool_alloc(Pool *pool, size_t count, size_t size) {
    return place_block(pool, count, size, ALIGNMENT);
}

void *pool_alloc_hot(Pool *pool, size_t count, size_t size) {
    return place_block(pool, count, size, count * size < HUGE_PAGE / 4 ? ALIGNMENT : HUGE_PAGE);
}

void pool_release(void *start) {
    if (!start)
        return;
    Block *block = (Block *)start - 1;
    *block->link = block->next;
    if (block->next)
        block->next->link = block->link;
    free_block(block);
}

void *pool_resize(Pool *pool, void *block, size_t count, size_t size) {
    void *larger = pool_alloc(pool, count, size);
    if (block) {
        size_t old_bytes = ((Block *)block - 1)->bytes;
        memcpy(larger, block, old_bytes < count * size ? old_bytes : count * size);
        pool_release(block);
    }
    return larger;
}

void *list_grow(Pool *pool, void *at, int *room, long wanted, size_t size) {
    if (wanted > INT_MAX)
        out_of_memory(pool, (double)wanted * (double)size);
    long doubled = *room < 2 ? 4 : *room < INT_MAX / 2 ? 2L * *room : INT_MAX;
    long chosen = wanted > doubled ? wanted : doubled;
    at = pool_resize(pool, at, (size_t)chosen, size);
    *room = (int)chosen;
    return at;
}

char *pool_format(Pool *pool, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    size_t room = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    va_end(arguments);
    char *text = pool_alloc(pool, room, 1);
    va_start(arguments, format);
    vsnprintf(text, room, format, arguments);
    va_end(arguments);
    return text;
}

Status pool_guard(Pool *pool, void (*work)(void *), void *argument) {
    Family *volatile family = pool->family;
    jmp_buf *volatile outer = family->guard;
    jmp_buf here;
    family->guard = &here;
    if (setjmp(here)) {
        family->guard = outer;
        return family->status;
    }
    work(argument);
    family->guard = outer;
    return STATUS_OK;
}

const char *pool_message(const Pool *pool) {
    return pool->family->message;
}

static void compose(char message[MESSAGE_ROOM], Place place, const char *format, va_list arguments) {
    int used = 0;
    if (place.file && place.line > 0)
        used = snprintf(message, MESSAGE_ROOM, "%.1000s:%d: ", place.file, place.line);
    else if (place.file)
        used = snprintf(message, MESSAGE_ROOM, "%.1000s: ", place.file);
    vsnprintf(message + used, (size_t)(MESSAGE_ROOM - used), format, arguments);
}

static _Noreturn void jump(Family *family, Status status, const char *message) {
    snprintf(family->message, MESSAGE_ROOM, "%s", message);
    family->status = status;
    if (!family->guard)
        __builtin_trap(); // every entry into the library sets a guard
    longjmp(*family->guard, 1);
}

void pool_raise(Pool *pool, Status status, const char *format, ...) {
    char message[MESSAGE_ROOM];
    va_list arguments;
    va_start(arguments, format);
    compose(message, (Place){0}, format, arguments);
    va_end(arguments);
    jump(pool->family, status, message);
}

void refuse(Pool *pool, Place place, const char *format, ...) {
    char message[MESSAGE_ROOM];
    va_list arguments;
    va_start(arguments, format);
    compose(message, place, format, arguments);
    va_end(arguments);
    jump(pool->family, STATUS_INPUT, message);
}

void warn(Pool *pool, Place place, const char *format, ...) {
    char message[MESSAGE_ROOM];
    va_list arguments;
    va_start(arguments, format);
    compose(message, place, format, arguments);
    va_end(arguments);
    Family *family = pool->family;
    char *kept = pool_format(family->root, "%s", message);
    PUSH(family->root, family->warnings, kept);
}

int pool_warning_count(const Pool *pool) {
    return pool->family->warnings.count;
}

const char *pool_warning(const Pool *pool, int index) {
    return pool->family->warnings.at[index];
}

void pool_fail_after(Pool *pool, long count) {
    pool->family->until_failure = count;
}
