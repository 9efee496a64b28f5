// Central difference with lumped masses and a variable step, in the form that keeps velocities at whole steps:
//
//   v += dt/2 a,   u += dt v,   a = f(u) / m,   v += dt/2 a.
//
// Between the halves v is the half-step velocity. Prescribed axes, friction and hard contact act on the next half-step
// velocity, so the next step is chosen as soon as the forces, and with them the stiffness, are known.
// A load's work is its impulse in each half times the mean velocity of that half, which is exact for a free mass.
#include "solver/control.h"

#define CUT 0.5
#define REGROWTH 1.02      // in each step; a step that changes quickly can pump up the highest modes
#define CUT_ALLOWANCE 1e-3 // of the largest stored energy
#define RECOVERY 1.005     // of the nominal step, once the stable limit has not pressed on it for
enum { CALM_STEPS = 100, FEW_CELLS = 200 };
#define COLLAPSE 1e-3 // of the stable step at the start

typedef struct {
    March *march;
    Evaluation evaluation;
    double dt;   // of this step; 0 evaluates the state where it stands
    double span; // from the last half step to the next
    bool adrift; // a support's motion is not finite, so all keep their velocity
    int cut_for; // as Control.transition
} Stepper;

// The mean velocity of a half kick, which lies `lead` after the velocity that the state holds.
INLINE Vec kick_velocity(const State *state, int node, double lead) {
    return state->velocity[node] + lead * state->inverse_mass[node] * state->force[node];
}

static void add_work(const State *state, Range nodes, double lead, NodeSum *sum) {
    Vec loading = {0}, damping = {0};
    double supporting = 0;
    for (int node = nodes.begin; state->load && node < nodes.end; node++)
        loading += state->load[node] * kick_velocity(state, node, lead);
    for (int node = nodes.begin; state->damping && node < nodes.end; node++)
        damping += state->damping[node] * kick_velocity(state, node, lead);
    FOR_NODES_IN (support, state->conditions->supports, nodes)
        if (support->value)
            supporting += state->reaction[support->node][support->axis] *
                          kick_velocity(state, support->node, lead)[support->axis];
    sum->load_work += 2 * fabs(lead) * (dot(loading, XYZ) + supporting);
    sum->damping_work += 2 * fabs(lead) * dot(damping, XYZ);
}

static void drift(Team team, const Stepper *stepper) {
    State *state = stepper->march->state;
    const Cells *cells = state->model->cells;
    FOR_TILES (tile, team, cells) {
        NodeSum *sum = &state->node_sums[tile - cells->tiles.at];
        sum->load_work = sum->damping_work = 0;
        cells->kernels->drift(tile->nodes, stepper->dt, state->force, state->inverse_mass, state->velocity,
                              state->displacement);
        add_work(state, tile->nodes, -stepper->dt / 4, sum);
    }
}

// A damper acts on the whole-step velocity, which it changes itself, so it does not limit the step:
// (I + dt/2m C) v = v_half + dt/2m f.
static void apply_dampers(const Stepper *stepper, Range nodes) {
    State *state = stepper->march->state;
    FOR_NODES_IN (damper, state->conditions->dampers, nodes) {
        int node = damper->node, held = state->conditions->held[node];
        Vec give = stepper->dt / 2 * state->inverse_mass[node] * free_axes(held), row[3];
        for (int i = 0; i < 3; i++)
            row[i] = give[i] * damper->row[i] + (Vec){i == 0, i == 1, i == 2};
        Vec known = state->velocity[node] + give * state->force[node];
        Vec velocity =
            (known[0] * cross(row[1], row[2]) + known[1] * cross(row[2], row[0]) + known[2] * cross(row[0], row[1])) /
            dot(row[0], cross(row[1], row[2]));
        Vec drag = damper_force(damper, velocity);
        state->force[node] += drag, state->damping[node] += drag;
    }
}

// With the bounds k on stiffness and c on damping at a node, the step is stable under 2 / (sqrt(k/m + g^2) + g), g =
// c/2m.
static void find_stiffest(const State *state, Range nodes, NodeSum *sum) {
    const uint8_t *held = state->conditions->held, all = state->model->space.type == SPACE_3D ? 7 : 3;
    bool viscous = state->model->cells->viscous;
    double most = 0;
    for (int node = nodes.begin; node < nodes.end; node++) {
        double squared = state->force[node][3] * state->inverse_mass[node];
        if (viscous) {
            double g = state->damping[node][3] * state->inverse_mass[node] / 2, frequency = sqrt(squared + g * g) + g;
            squared = frequency * frequency;
        }
        if (squared > most && held[node] != all)
            most = squared, sum->stiffest = node;
    }
    sum->frequency = sqrt(most);
}

static double stable_limit(const State *state, int *stiffest) {
    const NodeSum *worst = state->node_sums;
    for (int t = 1; t < state->model->cells->tiles.count; t++)
        worst = state->node_sums[t].frequency > worst->frequency ? &state->node_sums[t] : worst;
    *stiffest = worst->stiffest;
    return 2 / worst->frequency;
}

// Exact rows put on their last forces, as a guess that friction can reckon with.
static void add_joints(void *argument) {
    Stepper *stepper = argument;
    State *state = stepper->march->state;
    if (stepper->evaluation.bad)
        return;
    stepper->evaluation.bad = joints_refresh(state->joints, stepper->evaluation.motion.time, state->displacement);
    joints_add_forces(state->joints, false, state->force);
    joints_add_forces(state->joints, true, state->force);
}

static void gather_forces(Team team, Stepper *stepper) {
    State *state = stepper->march->state;
    const Cells *cells = state->model->cells;
    Range nodes = nodes_of_share(team, cells);
    bool contact = state->contacts->chunks.count > 0;
    FOR_TILES_BACKWARDS (tile, team, cells)
        forces_collect(&stepper->evaluation, tile, &state->node_sums[tile - cells->tiles.at]);
    if (contact) {
        evaluation_clock(team, &stepper->evaluation, TIMER_SOLVER);
        contacts_evaluate(team, state->contacts, &stepper->evaluation.motion);
        team_wait(team);
        contacts_scatter(state->contacts, nodes, state->force, NULL, NULL);
        evaluation_clock(team, &stepper->evaluation, TIMER_CONTACT);
    }
    if (state->joints->any)
        team_solo(team, add_joints, stepper);
    apply_dampers(stepper, nodes);
    FOR_TILES (tile, team, cells)
        find_stiffest(state, tile->nodes, &state->node_sums[tile - cells->tiles.at]);
}

// Central difference conserves the energy less dt^2/8 a.M.a, so a sudden change of dt can add as much as that term,
// which is large only for the highest modes. Cut after cut would pump those up, so none is made while it is large.
static bool can_afford_cut(const Stepper *stepper) {
    const State *state = stepper->march->state;
    double price = 0;
    for (int node = 0; node < state->model->cells->solid_nodes; node++) {
        int held = state->conditions->held[node];
        price += state->inverse_mass[node] * dot(state->force[node], state->force[node] * free_axes(held));
    }
    return price * stepper->dt * stepper->dt / 8 <= CUT_ALLOWANCE * state->energy.peak_stored;
}

// The controller proposes a share of the nominal step; the stable limit and the end of the <step> are applied after.
static void choose_step(void *argument) {
    Stepper *stepper = argument;
    March *march = stepper->march;
    Control *control = &march->control;
    const Step *step = present_step(march);
    double time = stepper->evaluation.motion.time;
    control->stable_dt = stable_limit(march->state, &control->stiffest);
    bool cuts = step->adapt && control->transition && control->cut == 1 && can_afford_cut(stepper);
    stepper->cut_for = cuts ? control->transition : 0;
    control->cut = cuts ? CUT : lesser(control->cut * REGROWTH, 1);
    double nominal = step_nominal_dt(step, control->stable_dt);
    control->calm_steps = nominal < control->full_dt ? 0 : control->calm_steps + 1;
    control->full_dt = control->full_dt == 0
                           ? nominal
                           : lesser(nominal, control->full_dt * (control->calm_steps > CALM_STEPS ? RECOVERY : 1));
    double dt = control->cut * control->full_dt;
    control->next_dt = time < step->start + step->duration ? fit_step(step, time, dt) : dt;
    stepper->span = (stepper->dt + control->next_dt) / 2;
    const Expression *bad = conditions_drive(march->state->conditions, time, control->next_dt);
    stepper->adrift = bad != NULL;
    if (!stepper->evaluation.bad && time < step->start + step->duration)
        stepper->evaluation.bad = bad;
}

// A support's reaction is whatever brings its node to the prescribed place at the end of the next step.
static void apply_supports(const Stepper *stepper, Range nodes) {
    State *state = stepper->march->state;
    double per_step = 1 / stepper->march->control.next_dt, per_span = 1 / stepper->span;
    FOR_NODES_IN (support, state->conditions->supports, nodes) {
        int node = support->node, axis = support->axis;
        double travel =
            support_target(state->conditions, support, state->displacement) - state->displacement[node][axis];
        double needed =
            stepper->adrift ? 0 : state->mass[node] * (travel * per_step - state->velocity[node][axis]) * per_span;
        state->reaction[node][axis] = needed - state->force[node][axis];
        state->force[node][axis] = needed;
    }
}

static void kick_joints(void *argument) {
    const Stepper *stepper = argument;
    State *state = stepper->march->state;
    joints_kick(state->joints, state_mobility(state), stepper->evaluation.motion.time, stepper->march->control.next_dt,
                stepper->span, state->velocity, state->force, state->reaction);
}

static void kick(Team team, const Stepper *stepper) {
    State *state = stepper->march->state;
    const Cells *cells = state->model->cells;
    FOR_TILES_BACKWARDS (tile, team, cells) {
        NodeSum *sum = &state->node_sums[tile - cells->tiles.at];
        add_work(state, tile->nodes, stepper->dt / 4, sum);
        sum->kinetic = cells->kernels->kick(tile->nodes, stepper->dt, state->force, state->inverse_mass, state->mass,
                                            state->velocity);
    }
}

static void finish_step(Team team, void *argument) {
    Stepper *stepper = argument;
    State *state = stepper->march->state;
    Range nodes = nodes_of_share(team, state->model->cells);
    gather_forces(team, stepper);
    team_solo(team, choose_step, stepper);
    apply_supports(stepper, nodes);
    if (state->contacts->chunks.count) {
        team_wait(team);
        evaluation_clock(team, &stepper->evaluation, TIMER_SOLVER);
        Kick next = {state->velocity,
                     state->force,
                     state->reaction,
                     state->inverse_mass,
                     state->conditions->held,
                     stepper->span,
                     stepper->dt / 2,
                     stepper->march->control.next_dt,
                     nodes};
        contacts_kick(team, state->contacts, &stepper->evaluation.motion, &next);
        evaluation_clock(team, &stepper->evaluation, TIMER_CONTACT);
    }
    if (state->joints->exact.count)
        team_solo(team, kick_joints, stepper);
    kick(team, stepper);
}

static void whole_step(Team team, void *argument) {
    Stepper *stepper = argument;
    drift(team, stepper);
    evaluation_clock(team, &stepper->evaluation, TIMER_SOLVER);
    forces_begin(team, &stepper->evaluation, stepper->dt > 0 ? 1.5 * stepper->dt : 0);
    if (!stepper->evaluation.search_due)
        finish_step(team, stepper);
}

static void check_limit(March *march, double time) {
    State *state = march->state;
    Control *control = &march->control;
    const Step *step = present_step(march);
    double *smallest = &march->smallest_stable.at[state->progress.step];
    *smallest = *smallest > 0 ? lesser(*smallest, control->stable_dt) : control->stable_dt;
    if (!step->adapt && step->dt > control->stable_dt * (1 + 1e-3))
        fail_at(march, time,
                "dt = %.4g is above the stable limit of %.4g, which is set at %s; lower it, or let adapt=\"on\"",
                step->dt, control->stable_dt, state_node_place(state, control->stiffest));
    if (control->stable_dt < COLLAPSE * control->first_stable_dt && !isinf(control->first_stable_dt))
        fail_at(march, time,
                "the stable step has collapsed from %.3g to %.3g: %s is crushed, or pressed into a contact that "
                "stiffens without end",
                control->first_stable_dt, control->stable_dt, state_node_place(state, control->stiffest));
}

static Stepper stepper_for(March *march, double dt) {
    State *state = march->state;
    const Step *step = present_step(march);
    double time = dt > 0 ? step_end_time(step, state->progress.time, dt) : state->progress.time;
    Stepper stepper = {
        .march = march, .evaluation = evaluation_at(state, dt > 0 ? PACE_EXPLICIT : PACE_REST, time, dt), .dt = dt};
    stepper.evaluation.motion.cautious = step->adapt || step->dt == 0;
    return stepper;
}

static Tally advance(Stepper *stepper) {
    March *march = stepper->march;
    State *state = march->state;
    Evaluation *evaluation = &stepper->evaluation;
    joints_remember(state->joints);
    state->together += team_run(state->team, whole_step, stepper);
    if (evaluation->search_due) {
        contacts_search(state->contacts, &evaluation->motion, 1.5 * stepper->dt, 0);
        evaluation_clock(ALONE, evaluation, TIMER_SEARCH);
        state->together += team_run(state->team, finish_step, stepper);
    }
    forces_check(evaluation);
    Tally tally = cells_total(march->model->cells, &state->cell_work);
    if (tally.inverted >= 0)
        fail_at(march, evaluation->motion.time, "%s has turned inside out", state_cell_place(state, tally.inverted));
    contacts_total(state->contacts);
    forces_book(state, &tally, 0.5);
    state->energy.kinetic = 0;
    for (int t = 0; t < march->model->cells->tiles.count; t++)
        state->energy.kinetic += state->node_sums[t].kinetic;
    return tally;
}

static bool wants_mass(const March *march) {
    return STABLE_SHARE * march->control.stable_dt < present_step(march)->scaling_dt && !march->control.scaling_ended;
}

void explicit_begin(March *march) {
    march->control.transition = march->control.scaling_ended = 0;
    for (int attempt = 0; attempt < 2; attempt++) {
        Stepper stepper = stepper_for(march, 0);
        march->control.full_dt = 0;
        advance(&stepper);
        if (attempt > 0 || !wants_mass(march))
            break;
        scale_mass(march);
    }
    march->control.first_stable_dt = march->control.stable_dt;
    check_limit(march, march->state->progress.time);
}

void explicit_step(March *march) {

    State *state = march->state;
    Progress *progress = &state->progress;
    Stepper stepper = stepper_for(march, march->control.next_dt);
    double began = stepper.evaluation.clock - state->timers[TIMER_SEARCH];
    // In a step of a few cells, reading the clock would take a tenth of the time.
    stepper.evaluation.hurried =
        march->model->mesh->shape.count < FEW_CELLS && progress->steps > 1000 && progress->steps % 16;
    Tally tally = advance(&stepper);
    progress->time = stepper.evaluation.motion.time, progress->dt = stepper.dt;
    progress->step_done = time_left(march) <= 0;
    progress->steps++;
    if (stepper.cut_for && !progress->step_done)
        log_cut(march, cut_reason(march, stepper.cut_for - 1, (PointChange)march->control.cut_reason).text);
    check_limit(march, progress->time);
    if (wants_mass(march))
        scale_mass(march);
    monitor_state(march, &tally);
    evaluation_end(&stepper.evaluation);
    int team = cells_team(march->model->cells, state->threads);
    if (team > 1)
        state->team = crew_choose(&march->crew, team, march->model->mesh->shape.count,
                                  wall_seconds() - state->timers[TIMER_SEARCH] - began);
}

static void survey_forces(Team team, void *argument) {
    Stepper *stepper = argument;
    forces_begin(team, &stepper->evaluation, 0);
    gather_forces(team, stepper);
}

void explicit_survey(March *march) {
    State *state = march->state;
    Stepper stepper = stepper_for(march, 0);
    stepper.evaluation.keeps_loads = true;
    team_run(state->team, survey_forces, &stepper);
    state->limit.stable_dt = stable_limit(state, &state->limit.stiffest);
    state->limit.contact =
        contacts_stiffest_at(state->contacts, state->limit.stiffest, 0.1 * state->force[state->limit.stiffest][3]);
}
