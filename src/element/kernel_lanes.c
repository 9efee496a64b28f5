// Runs the element formulations over batches: gather, kinematics, law, scatter.
#include "element/brick.h"
#include "element/line.h"
#include "element/quad.h"
#include "element/solid.h"

typedef wide Nodal[MAX_CELL_NODES][3];

// A formulation, with the counts that are constant in it. Zero counts are taken from the form.
typedef struct {
    FormKind kind;
    int nodes, points;
} Layout;

INLINE Tensor cell_forces(const Cell *cell, Layout layout, Nodal u, Nodal v, Nodal f, Outcome *outcome) {
    bool special = layout.nodes > 0;
    switch (layout.kind) {
    case FORM_BRICK:
        return brick_forces(cell, special, u, v, f, outcome);
    case FORM_QUAD:
        return quad_forces(cell, special, u, v, f, outcome);
    case FORM_SOLID:
        return solid_forces(cell, special, layout.nodes ? layout.nodes : cell->form->nodes,
                            layout.points ? layout.points : cell->form->points, u, v, f, outcome);
    default:
        return line_forces(cell, u, v, f, outcome);
    }
}

// One copy for everything that is not worth a copy of its own.
OUT_OF_LINE Tensor any_cell_forces(const Cell *cell, Nodal u, Nodal v, Nodal f, Outcome *outcome) {
    return cell_forces(cell, (Layout){cell->form->kind, 0, 0}, u, v, f, outcome);
}

INLINE wide worst_damage(const Form *form, const double *history) {
    const Material *material = form->material;
    wide damage = splat(0);
    for (int q = 0; q < form->points; q++)
        damage = wide_max(
            damage, wide_load(history + (ptrdiff_t)(q * material->history.count + material->history.damage) * BATCH));
    return damage;
}

// Where number 0 of the cell `first` of a run stands, if each cell has `size` numbers.
INLINE ptrdiff_t lane_offset(int first, int size) {
    return (ptrdiff_t)(first / BATCH) * size * BATCH + first % BATCH;
}

INLINE Cell cell_at(const Run *run, const Sweep *sweep, int first, Task task, bool finite, LawClass class) {
    static const double lanes[BATCH] = {0, 1, 2, 3, 4, 5, 6, 7};
    const Form *form = run->form;
    Cell cell = {task,
                 finite,
                 class,
                 form,
                 run->geometry + lane_offset(first, form->geometry_size),
                 {.material = form->material, .confinement = form->confinement},
                 pick(less(wide_load(lanes), splat(run->cells - first)), splat(1), splat(0)),
                 splat(0)};
    if (cell_flows(&cell)) {
        size_t history = run->history + (size_t)lane_offset(first, form->history_size);
        cell.point = (Point){form->material,
                             sweep->time,
                             task == TASK_SHOW ? 0 : sweep->dt,
                             sweep->old_history + history,
                             sweep->new_history + history,
                             form->confinement};
        if (form->material->history.damage >= 0)
            cell.live = pick(less(worst_damage(form, cell.point.old), splat(1)), cell.live, splat(0));
    }
    if (form->volume == VOLUME_AT_NODES && task != TASK_LINEAR) // past the run's end lie other cells', or padding
        cell.pressure = pick(less(splat(0), cell.live), wide_load(sweep->pressure + run->first_cell + first), splat(0));
    return cell;
}

#ifdef COMPLEX_STEP

void cell_tangent(const Run *run, int cell_index, const Sweep *sweep, double velocity_rate, CellMatrix matrix,
                  double *swelling) {
    const Form *form = run->form;
    const int *index = run->index + lane_offset(cell_index, form->nodes);
    Cell cell = cell_at(run, sweep, cell_index, TASK_FORCES, form->space.finite, LAW_ANY);
    Nodal u, v, f;
    for (int a = 0; a < form->nodes; a++)
        for (int x = 0; x < 3; x++) {
            u[a][x] = sweep->displacement[index[(ptrdiff_t)a * BATCH]][x];
            v[a][x] = form->viscous ? sweep->velocity[index[(ptrdiff_t)a * BATCH]][x] : 0;
        }
    for (int column = 0; column < 3 * form->nodes; column++) {
        int b = column / 3, j = column % 3;
        memset(matrix[column], 0, sizeof(double[3]) * (size_t)form->nodes);
        swelling[column] = 0;
        if (j >= space_dimension(form->space))
            continue;
        u[b][j] += __builtin_complex(0.0, STEP_SIZE), v[b][j] += __builtin_complex(0.0, STEP_SIZE * velocity_rate);
        for (int viscous = 0; viscous <= (form->viscous && velocity_rate != 0); viscous++) {
            Outcome outcome = {0};
            cell.task = viscous ? TASK_VISCOUS : TASK_FORCES;
            any_cell_forces(&cell, u, v, f, &outcome);
            for (int row = 0; row < 3 * form->nodes; row++)
                matrix[column][row] -= cimag(f[row / 3][row % 3]) / STEP_SIZE;
        }
        if (form->volume == VOLUME_AT_NODES)
            swelling[column] =
                cimag(cell.live * swelling_of(&cell, solid_gradient(&cell, form->nodes, 0, u))) / STEP_SIZE;
        u[b][j] = creal(u[b][j]), v[b][j] = creal(v[b][j]);
    }
}

double compression_modulus(const Form *form, double swelling) {
    Cell cell = {.finite = form->space.finite, .form = form};
    wide energy;
    return cimag(compression_stress(&cell, __builtin_complex(swelling, STEP_SIZE), &energy)) / STEP_SIZE;
}

#else

INLINE void gather_cell(const Vec *field, const int *index, int nodes, Nodal x) {
#pragma GCC unroll 8
    for (int a = 0; a < nodes; a++)
        wide_gather(field, index + (ptrdiff_t)a * BATCH, x[a]);
}

INLINE void scatter_cell(const Cell *cell, Layout layout, Vec *field, const int *index, int nodes, Nodal f,
                         wide stiffness) {
    stiffness *= cell->live * constant(cell, GEOMETRY_STIFFNESS);
#pragma GCC unroll 8
    for (int a = 0; a < nodes; a++)
        wide_scatter(field, index + (ptrdiff_t)a * BATCH, f[a],
                     layout.kind == FORM_BRICK ? stiffness : stiffness * constant(cell, cell->form->shares + a));
}

// What a cell stored when it was spent is lost with it.
INLINE void erode_spent(const Cell *cell, Outcome *outcome, Tally *tally) {
    mask spent = less(splat(0), cell->live) & ~less(worst_damage(cell->form, cell->point.new), splat(1));
    tally->eroded |= any(spent);
    outcome->dissipated += pick(spent, outcome->elastic + outcome->hourglass, splat(0));
    outcome->elastic = pick(spent, splat(0), outcome->elastic);
    outcome->hourglass = pick(spent, splat(0), outcome->hourglass);
}

// A batch's arithmetic is longer than the processor looks ahead, so the numbers of the next but one are asked for now.
INLINE void fetch_batch(const Cell *cell, Layout layout, const int *index) {
    size_t geometry = layout.kind == FORM_BRICK ? BRICK_SIZE : (size_t)cell->form->geometry_size;
    fetch(index + (ptrdiff_t)2 * layout.nodes * BATCH, sizeof(int[BATCH]) * (size_t)layout.nodes);
    fetch(cell->geometry + 2 * geometry * BATCH, sizeof(double[BATCH]) * geometry);
    if (cell_flows(cell))
        fetch(cell->point.old + (ptrdiff_t)2 * cell->form->history_size * BATCH,
              sizeof(double[BATCH]) * (size_t)cell->form->history_size);
}

INLINE void run_forces(const Run *run, const Sweep *sweep, Tally *tally, Layout layout, bool finite, LawClass class,
                       bool shared) {
    const Form *form = run->form;
    int nodes = layout.nodes ? layout.nodes : form->nodes;
    wide elastic = splat(0), hourglass = splat(0), dissipated = splat(0);
    for (int first = 0; first < run->cells; first += LANES) {
        Cell cell = cell_at(run, sweep, first, TASK_FORCES, finite, class);
        const int *index = run->index + lane_offset(first, nodes);
        Nodal u, f;
        Outcome outcome = {0};
        if (!shared && first % BATCH == 0 && first + 2 * BATCH < run->cells)
            fetch_batch(&cell, layout, index);
        gather_cell(sweep->displacement, index, nodes, u);
        if (shared)
            any_cell_forces(&cell, u, u, f, &outcome);
        else
            cell_forces(&cell, layout, u, u, f, &outcome);
        scatter_cell(&cell, layout, sweep->force, index, nodes, f, outcome.stiffness);
        if (cell_flows(&cell) && form->material->history.damage >= 0)
            erode_spent(&cell, &outcome, tally);
        elastic += outcome.elastic, hourglass += outcome.hourglass, dissipated += outcome.dissipated;
        for (int i = 0; finite && any(outcome.inverted) && i < LANES; i++)
            if (outcome.inverted[i] && tally->inverted < 0)
                tally->inverted = run->first_cell + first + i;
    }
    tally->elastic += wide_total(elastic), tally->hourglass += wide_total(hourglass),
        tally->dissipated += wide_total(dissipated);
}

static void viscous_forces(const Run *run, const Sweep *sweep) {
    const Form *form = run->form;
    for (int first = 0; first < run->cells; first += LANES) {
        Cell cell = cell_at(run, sweep, first, TASK_VISCOUS, form->space.finite, LAW_ANY);
        const int *index = run->index + lane_offset(first, form->nodes);
        Nodal u, v, f;
        Outcome outcome = {0};
        gather_cell(sweep->displacement, index, form->nodes, u);
        gather_cell(sweep->velocity, index, form->nodes, v);
        any_cell_forces(&cell, u, v, f, &outcome);
        scatter_cell(&cell, (Layout){form->kind, 0, 0}, sweep->viscous, index, form->nodes, f, outcome.stiffness);
    }
}

// The copies that have their formulation, kinematics and class of law compiled in.
#define SPECIAL(name, kind, nodes, points, finite, class)                                                              \
    static void name(const Run *run, const Sweep *sweep, Tally *tally) {                                               \
        run_forces(run, sweep, tally, (Layout){kind, nodes, points}, finite, class, false);                            \
    }
SPECIAL(small_bricks, FORM_BRICK, 8, 1, false, LAW_HOOKE)
SPECIAL(finite_bricks, FORM_BRICK, 8, 1, true, LAW_HOOKE)
SPECIAL(flowing_bricks, FORM_BRICK, 8, 1, true, LAW_FLOWING)
SPECIAL(small_quads, FORM_QUAD, 4, 1, false, LAW_HOOKE)
SPECIAL(finite_quads, FORM_QUAD, 4, 1, true, LAW_HOOKE)
SPECIAL(flowing_quads, FORM_QUAD, 4, 1, true, LAW_FLOWING)
SPECIAL(finite_tetrahedra, FORM_SOLID, 4, 1, true, LAW_HOOKE)

static void forces(const Run *run, const Sweep *sweep, Tally *tally) {
    const Form *form = run->form;
    bool finite = form->space.finite, flows = form->material->flows,
         hooke = form->material->elasticity == HOOKE && !flows;
    if (form->viscous && sweep->viscous)
        viscous_forces(run, sweep);
    if (form->kind == FORM_BRICK && hooke)
        (finite ? finite_bricks : small_bricks)(run, sweep, tally);
    else if (form->kind == FORM_BRICK && flows && finite)
        flowing_bricks(run, sweep, tally);
    else if (form->kind == FORM_QUAD && hooke)
        (finite ? finite_quads : small_quads)(run, sweep, tally);
    else if (form->kind == FORM_QUAD && flows && finite)
        flowing_quads(run, sweep, tally);
    else if (form->shape == TET4 && hooke && finite)
        finite_tetrahedra(run, sweep, tally);
    else
        run_forces(run, sweep, tally, (Layout){form->kind, 0, 0}, finite, LAW_ANY, true);
}

static void dilate(const Run *run, const Sweep *sweep) {
    const Form *form = run->form;
    for (int first = 0; first < run->cells; first += LANES) {
        Cell cell = cell_at(run, sweep, first, TASK_LINEAR, form->space.finite, LAW_HOOKE);
        Nodal u;
        gather_cell(sweep->displacement, run->index + lane_offset(first, form->nodes), form->nodes, u);
        wide swelling = swelling_of(&cell, solid_gradient(&cell, form->nodes, 0, u));
        for (int i = 0; i < LANES && first + i < run->cells; i++)
            sweep->pressure[run->first_cell + first + i] = swelling[i];
    }
}

static void compress(const Form *form, int count, double *swelling, double *energy) {
    Cell cell = {.finite = form->space.finite, .form = form};
    for (int first = 0; first < count; first += LANES) {
        wide stored;
        wide_store(swelling + first, compression_stress(&cell, wide_load(swelling + first), &stored));
        wide_store(energy + first, stored);
    }
}

// The mean over a cell's points of one number of their history.
static wide mean_history(const Cell *cell, int slot) {
    wide sum = splat(0), whole = splat(0);
    for (int q = 0; slot >= 0 && q < cell->form->points; q++) {
        Point point = point_of(cell, q);
        wide weight = cell->form->kind == FORM_SOLID ? point_volume(cell, q) : splat(1);
        sum += weight * recall(&point, slot), whole += weight;
    }
    return slot >= 0 ? sum / whole : sum;
}

static void show(const Run *run, const Sweep *sweep, double *shown) {
    const Form *form = run->form;
    const Material *material = form->material;
    for (int first = 0; first < run->cells; first += LANES) {
        Cell cell = cell_at(run, sweep, first, TASK_SHOW, form->space.finite, LAW_ANY);
        Nodal u, f;
        Outcome outcome = {0};
        gather_cell(sweep->displacement, run->index + lane_offset(first, form->nodes), form->nodes, u);
        any_cell_forces(&cell, u, u, f, &outcome);
        Sym stress = sym_scaled(outcome.kirchhoff, pick(less(splat(0), outcome.volume), 1 / outcome.volume, splat(0)));
        wide numbers[SHOWN_SIZE];
        memcpy(numbers + SHOWN_STRESS, stress.s, sizeof stress);
        numbers[SHOWN_MISES] = wide_sqrt(1.5 * contract(deviator(stress), deviator(stress)));
        numbers[SHOWN_VOLUME] = outcome.volume;
        numbers[SHOWN_PLASTIC_STRAIN] =
            mean_history(&cell, material->history.strain) + mean_history(&cell, material->history.creep);
        numbers[SHOWN_TEMPERATURE] = material->johnson_cook.room + mean_history(&cell, material->history.heat);
        numbers[SHOWN_DAMAGE] = material->history.damage >= 0 ? worst_damage(form, cell.point.old) : splat(0);
        for (int i = 0; i < LANES && first + i < run->cells; i++)
            for (int k = 0; k < SHOWN_SIZE; k++)
                shown[(ptrdiff_t)(first + i) * SHOWN_SIZE + k] = numbers[k][i];
    }
}

// The largest eigenvalue of the cell's stiffness over its nodes' shares, by Lanczos's method: a few steps give a
// tridiagonal matrix, and bisection on the signs of its pivots finds the top of its spectrum.
enum { LANCZOS_STEPS = 10 };

static wide top_of_tridiagonal(const wide *diagonal, const wide *beside) {
    wide low = splat(0), high = splat(0);
    for (int n = 0; n < LANCZOS_STEPS; n++)
        high = wide_max(high, diagonal[n] + beside[n] + beside[n + 1]), low = wide_max(low, diagonal[n]);
    for (int halving = 0; halving < 12; halving++) {
        wide middle = 0.5 * (low + high), pivot = splat(1);
        mask under = less(splat(1), splat(0));
        for (int n = 0; n < LANCZOS_STEPS; n++) {
            pivot = middle - diagonal[n] - beside[n] * beside[n] / pivot;
            under |= ~less(splat(0), pivot);
        }
        low = pick(under, middle, low), high = pick(under, high, middle);
    }
    return high;
}

static void calibrate(const Run *run) {
    const Form *form = run->form;
    int dimension = space_dimension(form->space);
    for (int first = 0; first < run->cells; first += LANES) {
        Cell cell = cell_at(run, NULL, first, TASK_LINEAR, false, LAW_HOOKE);
        cell.live = splat(1);
        Nodal now, before, u, f;
        wide scale[MAX_CELL_NODES], diagonal[LANCZOS_STEPS], beside[LANCZOS_STEPS + 1] = {0}, size = splat(0);
        for (int a = 0; a < form->nodes; a++) {
            scale[a] = form->shares < 0 ? splat(1) : 1 / wide_sqrt(constant(&cell, form->shares + a));
            for (int x = 0; x < 3; x++) { // a start that shares no symmetry with the cell
                now[a][x] = splat(x < dimension ? SHAPES[form->shape].natural[a][x] +
                                                      (double)((3 * a + x + 1) * (3 * a + x + 2) * 17 % 31) / 15.5 - 1
                                                : 0);
                before[a][x] = splat(0), size += now[a][x] * now[a][x];
            }
        }
        Tensor metric;
        wide inverse = 1 / wide_sqrt(size);
        for (int n = 0; n < LANCZOS_STEPS; n++) {
            Outcome outcome = {0};
            for (int k = 0; k < 3 * form->nodes; k++)
                u[k / 3][k % 3] = scale[k / 3] * (now[k / 3][k % 3] *= inverse);
            metric = any_cell_forces(&cell, u, u, f, &outcome);
            diagonal[n] = size = splat(0);
            for (int a = 0; a < form->nodes; a++)
                diagonal[n] -= wide_dot(u[a], f[a]);
            for (int k = 0; k < 3 * form->nodes; k++) {
                int a = k / 3, x = k % 3;
                wide next = -scale[a] * f[a][x] - diagonal[n] * now[a][x] - beside[n] * before[a][x];
                before[a][x] = now[a][x], now[a][x] = next, size += next * next;
            }
            mask goes_on = less(1e-16 * diagonal[0] * diagonal[0], size);
            beside[n + 1] = pick(goes_on, wide_sqrt(size), splat(0));
            inverse = pick(goes_on, 1 / beside[n + 1], splat(0));
        }
        wide top = top_of_tridiagonal(diagonal, beside);
        wide_store(run->geometry + lane_offset(first, form->geometry_size),
                   form->space.finite ? top / stiffness_measure(form->material, metric) : top);
    }
}

static void drift(Range nodes, double dt, const Vec *force, const double *inverse_mass, Vec *velocity,
                  Vec *displacement) {
    Vec half = {dt / 2, dt / 2, dt / 2, 0};
    for (int node = nodes.begin; node < nodes.end; node++) {
        Vec v = velocity[node] + half * inverse_mass[node] * force[node];
        velocity[node] = v, displacement[node] += dt * v;
    }
}

static double kick(Range nodes, double dt, const Vec *force, const double *inverse_mass, const double *mass,
                   Vec *velocity) {
    Vec half = {dt / 2, dt / 2, dt / 2, 0}, twice_energy = {0};
    for (int node = nodes.begin; node < nodes.end; node++) {
        Vec v = velocity[node] + half * inverse_mass[node] * force[node];
        velocity[node] = v, twice_energy += mass[node] * v * v;
    }
    return dot(twice_energy, (Vec){0.5, 0.5, 0.5});
}

#define QUOTED(word) #word
#define NAME_OF(variant) QUOTED(variant)
const Kernels VARIANT_NAME(kernels) = {NAME_OF(VARIANT), forces, dilate, show, calibrate, compress, drift, kick};

#endif
