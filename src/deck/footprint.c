// The numbers here lie a little under the peaks of runs on boxes.
#include "deck/footprint.h"

#include "base/memory.h"

enum { BYTES_PER_ENTRY = 36 };     // of a matrix, in all the forms that it takes on its way to be factored
enum { BYTES_PER_CUT_ENTRY = 40 }; // of the factors, for each pair of unknowns in the narrowest cut through a solid

static bool is_simplex(const Shape *shape) {
    return shape->corners == shape->dimension + 1;
}

Footprint footprint_of_steps(const Problem *problem) {
    Footprint footprint = {0};
    EACH (step, problem->steps)
        footprint.implicit |= step->solver != SOLVER_EXPLICIT, footprint.factors |= step->solver == SOLVER_STATIC;
    return footprint;
}

void footprint_add_cells(Footprint *footprint, ShapeId id, double count) {
    static const double bytes[2][2][2] = {{{350, 200}, {1000, 600}}, {{500, 280}, {2000, 1000}}};
    const Shape *shape = &SHAPES[id];
    double own = bytes[shape->dimension == 3][shape->degree - 1][is_simplex(shape)];
    double unknowns = shape->nodes * shape->dimension, unshared = id == TET4 ? 0.15 : 0.37;
    footprint->cells += count;
    footprint->bytes += count * (own * (footprint->implicit ? 1.5 : 1) +
                                 (footprint->factors ? BYTES_PER_ENTRY * unshared * unknowns * unknowns : 0));
}

void footprint_add_box(Footprint *footprint, ShapeId id, const double *divisions) {
    const Shape *shape = &SHAPES[id];
    double blocks = 1, longest = 1;
    for (int axis = 0; axis < shape->dimension; axis++)
        blocks *= divisions[axis], longest = greater(longest, divisions[axis]);
    footprint_add_cells(footprint, id, blocks * (!is_simplex(shape) ? 1 : shape->dimension == 2 ? 2 : 6));
    double cut = 3 * (shape->degree == 1 ? 1 : 3) * blocks / longest;
    if (footprint->factors && shape->dimension == 3)
        footprint->bytes += BYTES_PER_CUT_ENTRY * cut * cut;
}

const char *footprint_excess(Pool *pool, const Footprint *footprint) {
    double room = memory_allotted();
    if (footprint->bytes <= room)
        return NULL;
    return pool_format(pool, "with %.0f cells%s the model does not fit in memory: it needs over %.0f MB of %.0f MB",
                       footprint->cells, footprint->factors ? " and a static step" : "", footprint->bytes / 1e6,
                       room / 1e6);
}
