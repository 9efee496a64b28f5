#include "results/series.h"

#include "results/json.h"
#include "results/vtk.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define FRAMES "frames"
#define FRAME_NAME FRAMES "/%s_%06d.vtk"

const char *const SERIES_NAMES[PICTURE_KINDS] = {"fields", "contact", "rigid"};

static const char *series_file(Pool *scratch, PictureKind kind) {
    return pool_format(scratch, "%s.vtk.series", SERIES_NAMES[kind]);
}

void series_add_frame(Series *series, State *state) {
    double time = state_progress(state)->time;
    for (PictureKind kind = 0; kind < PICTURE_KINDS; kind++) {
        if (!observe_has_picture(series->model, kind))
            continue;
        Pool *scratch = pool_child(series->folder->pool);
        const char *name = pool_format(scratch, FRAME_NAME, SERIES_NAMES[kind], series->times.count);
        folder_make(scratch, folder_file(scratch, series->folder, FRAMES));
        folder_claim(series->folder, name);
        Picture picture = observe_picture(scratch, series->model, state, kind);
        vtk_write(scratch, folder_file(scratch, series->folder, name), &picture, time);
        pool_destroy(scratch);
    }
    PUSH(series->folder->pool, series->times, time);
}

void series_list(Series *series) {
    if (series->listed == series->times.count)
        return;
    Pool *scratch = pool_child(series->folder->pool);
    for (PictureKind kind = 0; kind < PICTURE_KINDS; kind++) {
        if (!observe_has_picture(series->model, kind))
            continue;
        Writer *writer = writer_open(scratch, folder_file(scratch, series->folder, series_file(scratch, kind)));
        writer_text(writer, "{\n  \"file-series-version\": \"1.0\",\n  \"files\": [");
        for (int frame = 0; frame < series->times.count; frame++) {
            writer_format(writer, "%s\n    {\"name\": \"" FRAME_NAME "\"", frame ? "," : "", SERIES_NAMES[kind], frame);
            json_number(writer, ", \"time\": ", series->times.at[frame]);
            writer_text(writer, "}");
        }
        writer_text(writer, "\n  ]\n}\n");
        writer_close(writer);
    }
    pool_destroy(scratch);
    series->listed = series->times.count;
}

void series_sync(Series *series) {
    if (series->synced == series->times.count)
        return;
    Pool *scratch = pool_child(series->folder->pool);
    for (; series->synced < series->times.count; series->synced++)
        for (PictureKind kind = 0; kind < PICTURE_KINDS; kind++) {
            const char *name = pool_format(scratch, FRAME_NAME, SERIES_NAMES[kind], series->synced);
            path_sync(scratch, folder_file(scratch, series->folder, name));
        }
    path_sync(scratch, folder_file(scratch, series->folder, FRAMES));
    pool_destroy(scratch);
}

bool series_is_ahead(const Series *series, const char *name) {
    const char *number = strrchr(name, '_');
    return strncmp(name, FRAMES "/", strlen(FRAMES "/")) == 0 && number &&
           strtol(number + 1, NULL, 10) >= series->times.count;
}

void series_remove_empty_folder(const Series *series) {
    rmdir(folder_file(series->folder->pool, series->folder, FRAMES));
}
