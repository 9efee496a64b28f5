// Leads a state from <step> to <step>, and hands each to its solver.
#include "solver/control.h"

#include <string.h>

March *march_create(Pool *pool, const Model *model, State *state) {
    March *march = NEW(pool, March, 1);
    *march = (March){.pool = pool, .model = model, .state = state};
    STORE_VALUE(&state->store, "control", march->control);
    STORE_LIST(&state->store, "smallest stable steps", march->smallest_stable);
    march->implicit = implicit_create(march);
    return march;
}

double fit_step(const Step *step, double time, double dt) {
    double left = step->start + step->duration - time;
    if (left <= dt * (1 + 1e-7))
        return left < dt * (1 - 1e-7) || step->adapt ? left : dt;
    return step->adapt && left < 1.25 * dt ? left / 2 : dt;
}

double step_end_time(const Step *step, double time, double dt) {
    double end = step->start + step->duration;
    if (end - time <= dt * (1 + 2e-7))
        return end;
    double whole = step->start + round((time + dt - step->start) / dt) * dt; // equal steps gather no rounding
    return fabs(whole - time - dt) < 1e-9 * dt ? whole : time + dt;
}

static void enter_step(March *march, int step) {
    State *state = march->state;
    state->progress.step = step;
    state->team = cells_team(march->model->cells, state->threads), march->crew = (Crew){0};
    contacts_unpack(state->contacts);
    state_enter_step(state, step, false);
    march->targets = NEW(state->step_pool, double, state->conditions->supports.count);
    while (march->smallest_stable.count <= step)
        PUSH(state->pool, march->smallest_stable, 0);
    if (present_step(march)->solver != SOLVER_EXPLICIT)
        implicit_enter(march);
}

static void warn_of_jump(March *march, const Support *support, double jump) {
    warn(march->pool, support->place,
         "at the start of step %s this moves %s by %.3g at once; <velocity> with 0 holds a node where it is",
         present_step(march)->name, mesh_node_name(march->pool, march->model->mesh, support->node), jump);
}

// Supports override the velocity and, at t = 0, the displacement.
static void apply_supports(March *march, bool first) {
    State *state = march->state;
    const Conditions *conditions = state->conditions;
    const Step *step = present_step(march);
    Evaluation at_rest = evaluation_at(state, PACE_REST, state->progress.time, 0);
    at_rest.bad = conditions_targets(conditions, state->progress.time, 0, state->displacement, march->targets);
    forces_check(&at_rest);
    bool warned = step->solver == SOLVER_STATIC;
    for (int s = 0; s < conditions->supports.count; s++) {
        const Support *support = &conditions->supports.at[s];
        double jump = march->targets[s] - state->displacement[support->node][support->axis];
        if (first)
            state->displacement[support->node][support->axis] = march->targets[s];
        else if (!warned && (warned = fabs(jump) > 1e-7 * march->model->size))
            warn_of_jump(march, support, jump);
    }
    if (step->solver == SOLVER_STATIC)
        return;
    at_rest.bad = conditions_rates(conditions, state->progress.time, 1e-7 * step->duration, march->targets);
    forces_check(&at_rest);
    for (int s = 0; s < conditions->supports.count; s++)
        state->velocity[conditions->supports.at[s].node][conditions->supports.at[s].axis] = march->targets[s];
}

// Exact joints override the velocity and, at t = 0, the displacement, as supports do. A static step brings them about
// itself.
static void apply_joints(March *march, bool first) {
    State *state = march->state;
    const Step *step = present_step(march);
    Mobility mobility = state_mobility(state);
    joints_begin(state->joints, state->progress.step, state->progress.time, state->displacement);
    if (step->solver == SOLVER_STATIC)
        return;
    if (first) {
        joints_switch(state->joints, false, 0);
        joints_project(state->joints, mobility, 0, 0, state->displacement);
        joints_refresh(state->joints, 0, state->displacement);
    }
    joints_project(state->joints, mobility, state->progress.time, 1e-7 * step->duration, state->velocity);
}

// What new conditions do to the stored energy at once is their work. A static step stops all motion, as a damper would.
static void begin_step(March *march, bool first) {
    State *state = march->state;
    const Step *step = present_step(march);
    Energy *energy = &state->energy;

    march->control.cut = 1, march->control.next_dt = march->control.held_until = 0;
    state->progress.step_done = false;
    if (step->solver == SOLVER_STATIC) {
        memset(state->velocity, 0, field_bytes(state));
        energy->damping += energy->kinetic, energy->kinetic = 0;
    } else {
        state_reset_load(state);
        if (!first)
            memset(state->reaction, 0, field_bytes(state));
    }
    double before = energy_stored(energy);
    apply_supports(march, first);
    apply_joints(march, first);
    if (first) {
        Evaluation at_rest = evaluation_at(state, PACE_REST, 0, 0);
        at_rest.bad = contacts_pose(state->contacts, &at_rest.motion);
        forces_check(&at_rest);
        contacts_start(state->contacts, &at_rest.motion, step->solver != SOLVER_STATIC);
        explicit_survey(march);
    }
    (step->solver == SOLVER_EXPLICIT ? explicit_begin : implicit_begin)(march);
    if (first)
        energy->initial = energy_stored(energy), energy->external = 0;
    else
        energy->external += energy_stored(energy) - before;
    monitor_state(march, &(Tally){.inverted = -1});
}

void march_start(March *march) {
    State *state = march->state;
    for (int k = 0; k < march->model->problem->contacts.count * CONTACT_COLUMNS; k++)
        state->logs[k / CONTACT_COLUMNS].most[k % CONTACT_COLUMNS] =
            -(state->logs[k / CONTACT_COLUMNS].least[k % CONTACT_COLUMNS] = INFINITY);
    enter_step(march, 0);
    conditions_initial(march->pool, &march->model->setting, state->displacement, state->velocity);
    begin_step(march, true);
    memset(state->timers, 0, sizeof state->timers);
    state->together = state->contacts->together = 0;
}

void march_resume(March *march) {
    State *state = march->state;
    state_invert_masses(state);
    contacts_resume(state->contacts, state->eroded);
    enter_step(march, state->progress.step);
    joints_refresh(state->joints, state->progress.time, state->displacement);
    if (state->progress.step_done && time_left(march) > 1e-12 * state->progress.time) {
        state->progress.step_done = false;
        march->control.next_dt = fit_step(present_step(march), state->progress.time, march->control.next_dt);
    }
}

bool march_finished(const March *march) {
    return march->state->progress.step_done && march->state->progress.step == march->model->problem->steps.count - 1;
}

void march_step(March *march) {
    State *state = march->state;
    if (state->progress.step_done) {
        enter_step(march, state->progress.step + 1);
        begin_step(march, false);
    }
    (present_step(march)->solver == SOLVER_EXPLICIT ? explicit_step : implicit_step)(march);
}

double march_smallest_stable(const March *march, int step) {
    return step < march->smallest_stable.count ? march->smallest_stable.at[step] : 0;
}

double march_study_dt(const March *march, int index, double smallest_stable) {
    const Step *step = &march->model->problem->steps.at[index];
    if (step->dt > 0 || step->solver != SOLVER_EXPLICIT)
        return step_nominal_dt(step, INFINITY);
    double dt = step_nominal_dt(step, smallest_stable > 0 ? smallest_stable : march->state->limit.stable_dt);
    return step->duration / ceil(step->duration / dt);
}
