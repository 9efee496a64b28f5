// The rows of constraints, and what all rows do from step to step.
#include "condition/private.h"

#include <stdlib.h>

void joints_add_term(Joints *joints, const Row *row, int node, double weight) {
    PUSH(joints->pool, joints->terms, (RowTerm){.factor = weight * row->direction, .weight = weight, .node = node});
}

void joints_add_row(Joints *joints, const Joint *joint, const Row *row) {
    Row added = *row;
    added.joint = (int)(joint - joints->joints.at);
    added.terms.begin = joints->rows.count ? joints->rows.at[joints->rows.count - 1].terms.end : 0;
    added.terms.end = joints->terms.count;
    PUSH(joints->pool, joints->rows, added);
}

static void add_constraint_row(Joints *joints, Joint *joint) {
    const ConstraintDefinition *constraint = joint->constraint;
    const Cells *cells = joints->cells;
    EACH (term, constraint->terms) {
        Ints nodes = mesh_set_nodes(joints->pool, cells->mesh, term->set);
        int first = joints->terms.count;
        double mass = 0;
        EACH (listed, nodes) {
            int axis = term->axis, node = node_of_axis(cells, *listed, &axis);
            if (node < 0)
                continue;
            Vec direction = axis < 0 ? term->direction : (Vec){axis == 0, axis == 1, axis == 2};
            PUSH(joints->pool, joints->terms,
                 (RowTerm){.factor = cells->mass[node] * term->factor * direction, .node = node});
            mass += cells->mass[node];
        }
        if (mass == 0)
            refuse_rotation(joints->pool, term->place);
        for (int k = first; k < joints->terms.count; k++)
            joints->terms.at[k].factor /= mass;
        pool_release(nodes.at);
    }
    joints_add_row(joints, joint, &(Row){.stiffness = constraint->stiffness, .opening = 1});
}

// A joint goes by its place among those of its step, so that later steps can come and go.
static void declare_rows(Store *store, Joints *joints) {
    int place = 0;
    EACH (joint, joints->joints) {
        place =
            joint > joints->joints.at && joint[-1].step == joint->step && !joint[-1].tie == !joint->tie ? place + 1 : 1;
        const char *kind = joint->tie ? "tie" : "constraint";
        store_add(store,
                  joint->step == EVERY_STEP
                      ? pool_format(store->pool, "%s %d", kind, place)
                      : pool_format(store->pool, "%s %d of step %d", kind, place, joint->step + 1),
                  joints->state + joint->rows.begin, (size_t)(joint->rows.end - joint->rows.begin), sizeof(RowState));
        if (joint->step != EVERY_STEP)
            store_optional(store);
    }
}

Joints *joints_create(Store *store, const Cells *cells, Space space, const ConstraintDefinition *constraints,
                      int constraint_count, const TieDefinition *ties, int tie_count) {
    Pool *pool = store->pool;
    Joints *joints = NEW(pool, Joints, 1);
    *joints = (Joints){.pool = pool, .cells = cells, .space = space};
    for (const TieDefinition *tie = ties; tie < ties + tie_count; tie++)
        PUSH(pool, joints->joints, (Joint){.name = tie->name, .place = tie->place, .step = tie->step, .tie = tie});
    for (const ConstraintDefinition *given = constraints; given < constraints + constraint_count; given++)
        PUSH(pool, joints->joints,
             (Joint){.name = given->name, .place = given->place, .step = given->step, .constraint = given});
    EACH (joint, joints->joints) {
        joint->rows.begin = joints->rows.count;
        (joint->tie ? tie_add_rows : add_constraint_row)(joints, joint);
        joint->rows.end = joints->rows.count;
    }
    size_t count = (size_t)joints->rows.count;
    joints->state = NEW(pool, RowState, count);
    declare_rows(store, joints);
    joints->before = NEW(pool, RowBefore, count);
    joints->spread = NEW(pool, Vec, count ? cells->nodes : 0);
    for (int k = 0; k < COUNT(joints->scratch); k++)
        joints->scratch[k] = NEW(pool, double, count);
    return joints;
}

// Ties are substituted, which keeps the matrix definite and no larger; constraints get a multiplier.
static Enforcement choose_enforcement(const Joints *joints, const Joint *joint, bool explicit) {
    Enforcement enforce = joint->tie ? joint->tie->enforce : joint->constraint->enforce;
    if (joint->tie && joint->tie->kind == TIE_ELASTIC)
        return ENFORCE_PENALTY;
    if (explicit && (enforce == ENFORCE_DOUBLE_LAGRANGE || enforce == ENFORCE_AUGMENTED))
        refuse(joints->pool, joint->place,
               "enforce=\"%s\" works on a stiffness matrix, and an explicit step has none; use \"lagrange\"",
               enforce == ENFORCE_AUGMENTED ? "augmented" : "double-lagrange");
    return enforce != ENFORCE_DEFAULT ? enforce : joint->tie ? ENFORCE_SUBSTITUTION : ENFORCE_LAGRANGE;
}

// c M^-1 c, without the rigid bodies that cannot yield.
static double give_of_row(const Joints *joints, const Row *row, const uint8_t *held) {
    const Cells *cells = joints->cells;
    bool of_tie = joints->joints.at[row->joint].tie;
    int every_axis = (1 << space_dimension(joints->space)) - 1;
    double give = 0;
    EACH_TERM (term, joints, row) {
        bool rigid = term->node >= cells->solid_nodes && term->node < cells->first_rotation;
        if (!rigid || held[term->node] != every_axis)
            give += (of_tie ? term->weight * term->weight : dot(term->factor, term->factor)) / cells->mass[term->node];
    }
    return give;
}

void joints_enter(Joints *joints, const JointStep *step) {
    joints->step = step->step, joints->any = joints->one_sided = false, joints->exact.count = 0;
    EACH (row, joints->rows) {
        const Joint *joint = &joints->joints.at[row->joint];
        row->in_force = holds_in(joint->step, step->step);
        if (!row->in_force)
            continue;
        row->enforce = choose_enforcement(joints, joint, step->explicit);
        row->relation = joint->tie ? RELATION_EQUAL : joint->constraint->relation;
        double give = give_of_row(joints, row, step->conditions->held);
        row->scale = give > 0 ? step->frequency * step->frequency / give : 1;
        double usual = step->explicit ? 1 : row->enforce == ENFORCE_AUGMENTED ? 1e3 : 1e6;
        row->spring = row->stiffness > 0 ? row->stiffness : usual * row->scale;
    }
    joints_drop_redundant(joints, step);
    for (int r = 0; r < joints->rows.count; r++) {
        joints->any |= joints->rows.at[r].in_force;
        if (joints->rows.at[r].in_force && row_is_exact(&joints->rows.at[r])) {
            PUSH(joints->pool, joints->exact, r);
            joints->one_sided |= joints->rows.at[r].relation != RELATION_EQUAL;
        }
    }
}

void joints_begin(Joints *joints, int step, double time, const Vec *displacement) {
    joints_refresh(joints, time, displacement);
    for (int r = 0; r < joints->rows.count; r++) {
        const Row *row = &joints->rows.at[r];
        const Joint *joint = &joints->joints.at[row->joint];
        RowState *state = &joints->state[r];
        if (!row->in_force)
            *state = (RowState){.origin = state->origin};
        else if (row->relation == RELATION_EQUAL)
            state->active = true;
        if (row->in_force && step > 0 && joint->step == step && joint->tie && !joint->tie->jump)
            state->origin += row->gap;
    }
    joints_refresh(joints, time, displacement);
}

static const Expression *amount_of(const Joint *joint) {
    return joint->tie ? joint->tie->jump : joint->constraint->value;
}

double joint_amount(const Joint *joint, double time) {
    return amount_of(joint) ? expression_value(amount_of(joint), time, NULL) : 0;
}

static void frame_axes(const Joints *joints, const Row *row, const Vec *displacement, Vec axes[3]) {
    const Vec *position = joints->cells->mesh->position.at;
    Vec x[3];
    for (int a = 0; a < 3; a++)
        x[a] = position[row->frame[a]] + (displacement ? displacement[row->frame[a]] : (Vec){0});
    axes[0] = unit(x[1] - x[0]);
    axes[2] = joints->space.type == SPACE_3D ? unit(cross(axes[0], x[2] - x[0])) : (Vec){0, 0, 1};
    axes[1] = cross(axes[2], axes[0]);
}

static void turn_row(const Joints *joints, Row *row, const Vec *displacement) {
    Vec before[3], now[3], direction = {0}, normal = {0};
    frame_axes(joints, row, NULL, before), frame_axes(joints, row, displacement, now);
    for (int i = 0; i < 3; i++)
        direction += dot(row->direction, before[i]) * now[i], normal += dot(row->normal, before[i]) * now[i];
    row->opening = dot(normal, row->turns ? direction : row->direction);
    EACH_TERM (term, joints, row)
        term->factor = term->weight * (row->turns ? direction : row->direction);
}

static Vec quarter_turn(Vec a) {
    return (Vec){-a[1], a[0]};
}

// Returns the gap, which under finite kinematics is not linear in the beam's rotation.
static double follow_beam(const Joints *joints, const Row *row, const Vec *displacement) {
    RowTerm *last = &joints->terms.at[row->terms.end - 1];
    double angle = displacement[last->node][0], gap = 0;
    double cosine = joints->space.finite ? cos(angle) : 1, sine = joints->space.finite ? sin(angle) : 0;
    if (row->kind == ROW_BEAM_SHIFT) {
        Vec arm = cosine * row->arm + sine * quarter_turn(row->arm);
        last->factor = (Vec){-dot(quarter_turn(arm), row->direction)};
        for (const RowTerm *term = joints->terms.at + row->terms.begin; term < last; term++)
            gap += dot(term->factor, displacement[term->node]);
        return joints->space.finite ? gap - dot(arm - row->arm, row->direction) : gap + last->factor[0] * angle;
    }
    last->factor = (Vec){0};
    for (RowTerm *term = joints->terms.at + row->terms.begin; term < last; term++) {
        const Vec *position = joints->cells->mesh->position.at;
        Vec arm = cosine * term->arm + sine * quarter_turn(term->arm),
            from_beam = position[term->node] - position[last->node];
        term->factor = quarter_turn(arm);
        gap += dot(term->factor, from_beam + displacement[term->node]) - dot(quarter_turn(term->arm), from_beam);
        last->factor[0] -= dot(arm, joints->space.finite ? from_beam + displacement[term->node] : from_beam);
    }
    return joints->space.finite ? gap : gap + last->factor[0] * angle;
}

void joints_refresh_factors(Joints *joints, const Vec *displacement) {
    EACH (row, joints->rows) {
        if (row->kind == ROW_TURNING)
            turn_row(joints, row, displacement);
        else if (row->kind != ROW_PLAIN)
            follow_beam(joints, row, displacement);
    }
}

static bool passes_bound(const Row *row, double amount) {
    return row->relation == RELATION_EQUAL || (row->relation == RELATION_AT_MOST ? amount > 0 : amount < 0);
}

const Expression *joints_refresh(Joints *joints, double time, const Vec *displacement) {
    EACH (joint, joints->joints) {
        if (joint->rows.begin == joint->rows.end || !holds_in(joint->step, joints->step))
            continue;
        if (!isfinite(joint->amount = joint_amount(joint, time)))
            return amount_of(joint);
        for (int r = joint->rows.begin; r < joint->rows.end; r++) {
            Row *row = &joints->rows.at[r];
            if (row->kind == ROW_TURNING)
                turn_row(joints, row, displacement);
            row->gap = row->kind >= ROW_BEAM_SHIFT ? follow_beam(joints, row, displacement) : 0;
            EACH_TERM (term, joints, row)
                row->gap += row->kind < ROW_BEAM_SHIFT ? dot(term->factor, displacement[term->node]) : 0;
            row->target = joint->amount * row->opening;
            row->gap -= row->target + joints->state[r].origin;
            if (row->in_force && !row_is_exact(row)) {
                joints->state[r].active = passes_bound(row, row->gap);
                joints->state[r].multiplier = joints->state[r].active ? row->spring * row->gap : 0;
            }
        }
    }
    return NULL;
}

void joints_add_forces(const Joints *joints, bool exact, Vec *force) {
    for (int r = 0; r < joints->rows.count; r++) {
        const Row *row = &joints->rows.at[r];
        if (!row->in_force || row_is_exact(row) != exact)
            continue;
        double spread = 0;
        EACH_TERM (term, joints, row)
            spread += exact ? 0 : norm(term->factor);
        EACH_TERM (term, joints, row) {
            force[term->node] -= joints->state[r].multiplier * term->factor;
            force[term->node][3] += exact ? 0 : row->spring * spread * norm(term->factor);
        }
    }
}

void joints_remember(Joints *joints) {
    for (int r = 0; r < joints->rows.count; r++)
        joints->before[r] = (RowBefore){joints->state[r].multiplier, joints->rows.at[r].gap, joints->rows.at[r].target};
}

JointWork joints_work(const Joints *joints, double old_share) {
    JointWork work = {0};
    for (int r = 0; r < joints->rows.count; r++) {
        const Row *row = &joints->rows.at[r];
        if (!row->in_force)
            continue;
        const RowBefore *before = &joints->before[r];
        double share = row_is_exact(row) ? old_share : 0.5;
        double mean = share * before->multiplier + (1 - share) * joints->state[r].multiplier;
        work.external -= mean * (row->target - before->target);
        if (!row_is_exact(row))
            work.stored += joints->state[r].multiplier * row->gap / 2;
        else if (row->relation != RELATION_EQUAL) // a hard stop takes the energy of what strikes it
            work.damping += mean * (row->gap - before->gap);
        else if (fabs(before->gap) > 1e3 * fabs(row->gap)) // a first gap is closed as a prescribed motion would be
            work.external -= mean * (row->gap - before->gap);
    }
    return work;
}

int joints_switch(Joints *joints, bool only_worst, double length_noise) {
    int changed = 0, worst = -1;
    double most = 0;
    EACH (r, joints->exact) {
        const Row *row = &joints->rows.at[*r];
        RowState *state = &joints->state[*r];
        double sign = row->relation == RELATION_AT_MOST ? 1 : -1;
        double wrong = state->active ? -sign * state->multiplier / row->scale : sign * row->gap;
        if (row->relation == RELATION_EQUAL || wrong <= length_noise)
            continue;
        if (wrong > most)
            most = wrong, worst = *r;
        if (!only_worst)
            state->active = !state->active, state->multiplier = 0, changed++;
    }
    if (only_worst && worst >= 0)
        joints->state[worst].active = !joints->state[worst].active, joints->state[worst].multiplier = 0, changed++;
    return changed;
}

Vec joint_force(const Joints *joints, const Joint *joint) {
    Vec force = {0};
    for (int r = joint->rows.begin; r < joint->rows.end; r++) {
        const Row *row = &joints->rows.at[r];
        for (int k = 0; k < abs(row->own_terms); k++)
            force -= (row->own_terms < 0 ? -1.0 : 1.0) * joints->state[r].multiplier *
                     joints->terms.at[row->terms.begin + k].factor;
    }
    return force;
}
