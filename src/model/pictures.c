// The picture of the solids.
#include "model/pictures.h"

#include "model/forces.h"

const double *state_show_tile(State *state, const Tile *tile) {
    Range held = cells_of_tile(state->model->cells, tile);
    RESERVE(state->pool, state->shown, (held.end - held.begin) * SHOWN_SIZE);
    Sweep sweep = evaluation_at(state, PACE_REST, state->progress.time, 0).sweep;
    cells_show(state->model->cells, tile, &sweep, state->shown.at);
    return state->shown.at;
}

void sketch_cell(Sketch *sketch, ShapeId shape, const int *nodes) {
    if (!sketch->first.count)
        PUSH(sketch->pool, sketch->first, 0);
    PUSH(sketch->pool, sketch->shape, (uint8_t)shape);
    for (int a = 0; a < SHAPES[shape].nodes; a++)
        PUSH(sketch->pool, sketch->connectivity, nodes[a]);
    PUSH(sketch->pool, sketch->first, sketch->connectivity.count);
}

Picture sketch_finish(Sketch *sketch) {
    if (!sketch->first.count)
        PUSH(sketch->pool, sketch->first, 0);
    return (Picture){.points = sketch->position.count,
                     .cells = sketch->shape.count,
                     .position = sketch->position.at,
                     .shape = sketch->shape.at,
                     .first = sketch->first.at,
                     .connectivity = sketch->connectivity.at};
}

typedef struct {
    const State *state;
    int columns;
    int slot[SHOWN_SIZE + 1]; // of each column; SHOWN_SIZE stands for the part
    double *table;
    int widest; // the most cells in a tile
    double *scratch;
} Tabulating;

static void tabulate_tiles(Team team, void *argument) {
    const Tabulating *job = argument;
    const Cells *cells = job->state->model->cells;
    Sweep sweep = evaluation_at((State *)job->state, PACE_REST, job->state->progress.time, 0).sweep;
    double *shown = job->scratch + (ptrdiff_t)team.rank * job->widest * SHOWN_SIZE;
    FOR_TILES (tile, team, cells) {
        int first = cells_of_tile(cells, tile).begin;
        cells_show(cells, tile, &sweep, shown);
        for (const Run *run = cells->runs.at + tile->runs.begin; run < cells->runs.at + tile->runs.end; run++)
            for (int cell = run->first_cell; cell < run->first_cell + run->cells; cell++) {
                double *row = job->table + (ptrdiff_t)cell * job->columns;
                for (int k = 0; k < job->columns; k++)
                    row[k] = job->slot[k] < SHOWN_SIZE ? shown[(cell - first) * SHOWN_SIZE + job->slot[k]]
                                                       : run->form->part + 1;
            }
    }
}

static void add_cell_data(Pool *pool, const State *state, Picture *picture) {
    const Cells *cells = state->model->cells;
    bool flows = false, heats = false;
    Tabulating job = {state, 7, {0, 1, 2, 3, 4, 5, SHOWN_MISES}, NULL, 0, NULL};
    EACH (run, cells->runs)
        flows |= run->form->material->flows, heats |= run->form->material->johnson_cook.given;
    const struct {
        bool wanted;
        int slot;
        const char *name;
    } optional[] = {{flows, SHOWN_PLASTIC_STRAIN, "plastic_strain"},
                    {heats, SHOWN_TEMPERATURE, "temperature"},
                    {cells->erodes, SHOWN_DAMAGE, "damage"}};
    static const double first_part = 1;
    bool parts = state->model->problem->parts.count > 1;
    int stride = 7 + parts + flows + heats + cells->erodes;
    job.table = NEW(pool, double, (size_t)picture->cells *(size_t)stride);
    PUSH(pool, picture->cell_data, (Field){"stress", 6, false, job.table, stride});
    PUSH(pool, picture->cell_data, (Field){"mises", 1, false, job.table + 6, stride});
    PUSH(pool, picture->cell_data,
         (Field){"part", 1, true, parts ? job.table + stride - 1 : &first_part, parts ? stride : 0});
    for (int k = 0; k < COUNT(optional); k++)
        if (optional[k].wanted) {
            PUSH(pool, picture->cell_data, (Field){optional[k].name, 1, false, job.table + job.columns, stride});
            job.slot[job.columns++] = optional[k].slot;
        }
    if (parts)
        job.slot[job.columns++] = SHOWN_SIZE;
    EACH (tile, cells->tiles) {
        Range held = cells_of_tile(cells, tile);
        job.widest = held.end - held.begin > job.widest ? held.end - held.begin : job.widest;
    }
    job.scratch = NEW(pool, double, (size_t)state->team *(size_t)job.widest *SHOWN_SIZE);
    team_run(state->team, tabulate_tiles, &job);
}

static Picture solid_picture(Pool *pool, const State *state) {
    const Mesh *mesh = state->model->mesh;
    const Cells *cells = state->model->cells;
    Picture picture = {cells->solid_nodes,
                       mesh->shape.count,
                       mesh->position.at,
                       state->displacement,
                       mesh->shape.at,
                       mesh->first.at,
                       mesh->connectivity.at,
                       state->eroded,
                       {0},
                       {0}};
    PUSH(pool, picture.point_data, (Field){"displacement", 3, false, (const double *)state->displacement, 4});
    PUSH(pool, picture.point_data, (Field){"velocity", 3, false, (const double *)state->velocity, 4});
    if (cells->rotation) {
        double *rotation = NEW(pool, double, picture.points);
        for (int node = 0; node < picture.points; node++)
            rotation[node] = cells->rotation[node] < 0 ? 0 : state->displacement[cells->rotation[node]][0];
        PUSH(pool, picture.point_data, (Field){"rotation", 1, false, rotation, 1});
    }
    if (state->model->scales_mass) {
        double *factor = NEW(pool, double, picture.points);
        for (int node = 0; node < picture.points; node++)
            factor[node] = state->mass[node] / cells->mass[node];
        PUSH(pool, picture.point_data, (Field){"mass_factor", 1, false, factor, 1});
    }
    add_cell_data(pool, state, &picture);
    return picture;
}

bool observe_has_picture(const Model *model, PictureKind kind) {
    return kind == PICTURE_FIELDS ||
           (kind == PICTURE_CONTACT ? model->problem->contacts.count : model->problem->rigids.count) > 0;
}

Picture observe_picture(Pool *scratch, State *state, PictureKind kind) {
    return kind == PICTURE_FIELDS    ? solid_picture(scratch, state)
           : kind == PICTURE_CONTACT ? contact_picture(scratch, state)
                                     : rigid_picture(scratch, state);
}
