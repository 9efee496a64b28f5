// Newmark and static steps: attempt, judge, then commit or try again with half the step.
//
// A step is cut where Newton's method fails, and where points that carry a good share of a contact's load touch,
// release, stick, slip or reverse. Such a change is known to lie within the rejected step, so the step does not grow
// again before that has passed; then it doubles after each quiet one.
#include "solver/implicit.h"

#include <string.h>

#define CHANGED_SHARE 0.25
#define NEWMARK_FLOOR (1.0 / 256) // of dt, for cuts at a change of state
#define STATIC_FLOOR (1.0 / 8)
#define FAILURE_FLOOR 1e-6

Implicit *implicit_create(March *march) {
    State *state = march->state;
    Implicit *implicit = NEW(march->pool, Implicit, 1);
    *implicit = (Implicit){.march = march, .state = state};
    STORE_LIST(&state->store, "smooth forces", implicit->stored[0]);
    STORE_LIST(&state->store, "impulsive forces", implicit->stored[1]);
    STORE_LIST(&state->store, "tangent's displacement", implicit->assembled_at);
    return implicit;
}

void implicit_enter(March *march) {
    Implicit *implicit = march->implicit;
    State *state = march->state;
    const Cells *cells = march->model->cells;
    Pool *pool = implicit->pool = state->step_pool;
    int rows = state->joints->rows.count;
    implicit->dynamic = present_step(march)->solver == SOLVER_NEWMARK;
    for (int k = 0; k < 2; k++) {
        RESERVE(state->pool, implicit->stored[k], cells->nodes);
        implicit->stored[k].count = cells->nodes;
    }
    implicit->smooth = implicit->stored[0].at, implicit->impulsive = implicit->stored[1].at;
    Vec **fields[] = {&implicit->displacement,
                      &implicit->velocity,
                      &implicit->acceleration,
                      &implicit->load,
                      &implicit->damping,
                      &implicit->increment,
                      &implicit->trial_smooth,
                      &implicit->trial_impulsive,
                      &implicit->trial_acceleration,
                      &implicit->inertia,
                      &implicit->residual,
                      &implicit->correction,
                      &implicit->increment_before,
                      &implicit->smooth_before};
    for (int k = 0; k < COUNT(fields); k++)
        *fields[k] = NEW(pool, Vec, cells->slots + rows);
    implicit->history = NEW(pool, double, cells->history_size);
    implicit->rows = NEW(pool, RowState, rows);
    implicit->multiplier_of = NEW(pool, int, rows), implicit->multiplier_change = NEW(pool, double, rows);
    implicit->support_rates = NEW(pool, double, state->conditions->supports.count);
    implicit->linear = (Linear){.state = state,
                                .stiffness = stiffness_create(pool, cells, march->model->mesh->dimension),
                                .entries = implicit->linear.entries,
                                .failed = &march->control.failed,
                                .product = product_create(pool, state),
                                .pool = pool,
                                .factors = factors_create(pool)};
    implicit->assembled_rate = NAN;
    tangent_restore(implicit);
    if (implicit->dynamic && present_step(march)->consistent_mass)
        stiffness_weigh(implicit->linear.stiffness, state);
}

void implicit_begin(March *march) {
    march->control.failed = (Failures){0};
    balance_begin(march->implicit);
}

// In a static step contact comes and goes as the load has it; only friction depends on the path.
static const Contact *contact_that_changed(const Implicit *implicit) {
    EACH (contact, implicit->state->contacts->contacts) {
        const ContactSum *sum = &contact->sum;
        double changed =
            (implicit->dynamic ? sum->touching : 0) + (slides_smoothly(contact) ? 0 : sum->changed - sum->touching);
        if (changed > CHANGED_SHARE * sum->carried && sum->carried > 1e-6 * implicit->march->control.force_scale)
            return contact;
    }
    return NULL;
}

static void cut_step(March *march, double dt, const char *reason) {
    march->control.cut = dt / 2 / step_nominal_dt(present_step(march), INFINITY);
    march->control.held_until = march->state->progress.time + dt * (1 - 1e-6);
    log_cut(march, reason);
}

// Returns whether the step stands. `quiet` says whether nothing happened in it.
static bool attempt(March *march, double dt, bool *quiet) {
    Implicit *implicit = march->implicit;
    const Step *step = present_step(march);
    double share = dt / step_nominal_dt(step, INFINITY);
    implicit->linear.differenced = false;
    balance_prepare(implicit, dt);
    NewtonEnd end = newton_solve(implicit);
    if (!end.converged && implicit->linear.differenced && (!step->adapt || share < FAILURE_FLOOR)) {
        march->control.failed.differences = true;
        balance_prepare(implicit, dt);
        end = newton_solve(implicit);
    }
    if (!end.converged && implicit->extrapolates && (!implicit->dynamic || !step->adapt)) {
        implicit->extrapolates = false;
        balance_prepare(implicit, dt);
        end = newton_solve(implicit);
    }
    if (!end.converged && (!step->adapt || share < FAILURE_FLOOR)) {
        memcpy(march->state->displacement, implicit->displacement, field_bytes(march->state));
        fail_at(march, implicit->time, "with dt = %.3g%s, %s, near %s", dt,
                step->adapt ? ", which is as far as it is cut" : " and adapt=\"off\"", end.cause,
                state_node_place(march->state, end.node));
    }
    if (!end.converged) {
        cut_step(march, dt, end.cause);
        return false;
    }
    const Contact *changed = step->adapt ? contact_that_changed(implicit) : NULL;
    *quiet = !changed;
    if (!changed || share < 1.5 * (implicit->dynamic ? NEWMARK_FLOOR : STATIC_FLOOR))
        return true;
    cut_step(
        march, dt,
        cut_reason(march, (int)(changed - march->state->contacts->contacts.at), (PointChange)changed->sum.change).text);
    return false;
}

void implicit_step(March *march) {
    Implicit *implicit = march->implicit;
    State *state = march->state;
    Progress *progress = &state->progress;
    Control *control = &march->control;
    const Step *step = present_step(march);
    bool quiet = false;
    balance_remember(implicit);
    implicit->extrapolates = true;
    while (!attempt(march, fit_step(step, progress->time, control->cut * step_nominal_dt(step, INFINITY)), &quiet))
        evaluation_clock(ALONE, &implicit->evaluation, TIMER_SOLVER);
    balance_commit(implicit);
    contacts_forget(state->contacts);
    progress->time = implicit->time, progress->dt = implicit->dt;
    progress->step_done = time_left(march) <= 0;
    progress->steps++;
    control->force_scale = greater(control->force_scale, implicit->force_scale);
    if (!quiet)
        control->held_until = 0;
    else if (progress->time >= control->held_until)
        control->cut = lesser(2 * control->cut, 1);
    if (progress->step_done && !implicit->dynamic)
        memset(state->velocity, 0, field_bytes(march->state));
    monitor_state(march, &implicit->tally);
    evaluation_clock(ALONE, &implicit->evaluation, TIMER_SOLVER);
}
