#include "results/restart.h"

#include "results/checkpoint.h"
#include "results/identity.h"

#include <string.h>

// What a checkpoint holds besides the identity, the state and the record.
typedef struct {
    Doubles frame_times;
    Seconds seconds;
    Words warnings;
    Store store;
} Extras;

static Extras *extras_create(Pool *pool) {
    Extras *extras = NEW(pool, Extras, 1);
    extras->store.pool = pool;
    STORE_LIST(&extras->store, "results.frame_times", extras->frame_times);
    STORE_VALUE(&extras->store, "results.seconds", extras->seconds);
    STORE_LIST(&extras->store, "results.warnings", extras->warnings);
    return extras;
}

void restart_write(Results *results) {
    const Progress *progress = state_progress(results->state);
    if (progress->steps == results->checkpoint_steps)
        return;
    Pool *scratch = pool_child(results->pool);
    Extras *extras = extras_create(scratch);
    extras->frame_times = results->series.times;
    extras->seconds = results_seconds(results);
    for (int i = 0; i < pool_warning_count(scratch); i++)
        words_add(scratch, &extras->warnings, pool_warning(scratch, i));
    Identity *identity = identity_of(scratch, results->problem, results->record->columns, progress->step);
    Store *stores[] = {&identity->store, &extras->store, &results->record->store, state_store(results->state)};
    series_sync(&results->series);
    path_sync(scratch, results->folder->ledger_path);
    checkpoint_write(scratch, folder_file(scratch, results->folder, CHECKPOINT_FILE),
                     folder_file(scratch, results->folder, PREVIOUS_FILE), stores, COUNT(stores));
    path_sync(scratch, results->folder->path);
    pool_destroy(scratch);
    results->checkpoint_steps = progress->steps;
}

// Those that reading the deck has just given again are not repeated.
static void restore_warnings(Pool *pool, Words *warnings) {
    int known = pool_warning_count(pool), size = warnings->count;
    words_add(pool, warnings, "");
    for (const char *text = warnings->at; text < warnings->at + size; text += strlen(text) + 1) {
        bool repeated = false;
        for (int i = 0; i < known; i++)
            repeated |= strcmp(pool_warning(pool, i), text) == 0;
        if (!repeated)
            warn(pool, (Place){0}, "%s", text);
    }
}

static void load_checkpoint(Results *results, Pool *scratch, const Checkpoint *checkpoint, const char *path) {
    Identity *identity = identity_create(scratch);
    Extras *extras = extras_create(scratch);
    checkpoint_load(checkpoint, &identity->store);
    identity_check(scratch, identity, results->problem, results->record->columns, path);
    checkpoint_load(checkpoint, &extras->store);
    checkpoint_load(checkpoint, state_store(results->state));
    checkpoint_load(checkpoint, &results->record->store);
    if (!record_sound(results->record) || state_progress(results->state)->step != identity->step) {
        results->record->values.count = results->record->events.count = 0;
        refuse(scratch, (Place){path, 0}, "this checkpoint contradicts itself");
    }
    EACH (time, extras->frame_times)
        PUSH(results->pool, results->series.times, *time);
    results->series.synced = results->series.times.count;
    extras->seconds.setup += results->seconds.setup;
    results->seconds = extras->seconds;
    restore_warnings(scratch, &extras->warnings);
}

bool results_restore(Results *results) {
    Folder *folder = results->folder;
    if (!folder_holds(folder, LEDGER_FILE) && !folder_holds(folder, CHECKPOINT_FILE) &&
        !folder_holds(folder, PREVIOUS_FILE))
        return false;
    folder_lock(folder);
    bool has_newest = folder_holds(folder, CHECKPOINT_FILE), has_previous = folder_holds(folder, PREVIOUS_FILE);
    if (!has_newest && !has_previous)
        return false;

    Pool *scratch = pool_child(results->pool);
    const char *first = folder_file(results->pool, folder, has_newest ? CHECKPOINT_FILE : PREVIOUS_FILE);
    const char *path = first, *damage, *second_damage;
    Checkpoint *checkpoint = checkpoint_open(scratch, path, &damage);
    if (!checkpoint && has_newest && has_previous) {
        path = folder_file(scratch, folder, PREVIOUS_FILE);
        checkpoint = checkpoint_open(scratch, path, &second_damage);
    }
    if (!checkpoint)
        refuse(scratch, (Place){first, 0},
               "this checkpoint is damaged (%s), and there is no sound one before it. Use --force to begin again",
               damage);
    load_checkpoint(results, scratch, checkpoint, path);
    if (damage) {
        warn(scratch, (Place){first, 0}, "this checkpoint is damaged (%s); going on from the one before it", damage);
        results->damaged_checkpoint = first;
    }
    pool_destroy(scratch);
    return results->restored = true;
}
