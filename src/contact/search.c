// The broad search: for each anchor, the faces that it could reach before the two sides have moved by a margin.
// Until they have, a step looks at these candidates alone. The lists grow as needed, so nothing is ever dropped.
#include "contact/measure.h"
#include "contact/private.h"

#include <string.h>

#define MARGIN 0.2        // in sizes of a face
#define MORTAR_DRIFT 0.02 // the sliding after which overlaps are cut anew
#define AREA_DRIFT 0.01   // the motion after which the nodes' areas and normals are measured anew, in explicit steps

enum { FEW_CANDIDATES = 32 };

typedef struct {
    Pass *pass;
    const Motion *motion;
    double range;
    // The first sweep counts each anchor's candidates, and keeps them here if they are few. The second puts them into
    // the pass's list, and looks for them again if they were not.
    int (*few)[FEW_CANDIDATES];
    bool filling;
} Sweeping;

// An anchor, in the frame of the other side.
typedef struct {
    const Sweeping *job;
    int anchor, count, nodes;
    const int *node;
    Vec place[MAX_FACE_NODES], normal;
    Box box;
    double depth; // how far behind a face it may be already
    double clearance;
    int *candidates;
} Prober;

// Within one body, a face is no candidate for what lay close behind it from the start: that is its own material.
static bool own_material(const Prober *prober, int index) {
    const Pass *pass = prober->job->pass;
    const SurfaceFace *face = &pass->other->faces.at[index], *beside = anchor_face(pass, prober->anchor);
    if (face->body != beside->body)
        return false;
    for (int a = 0; a < prober->nodes; a++)
        for (int b = 0; b < face_node_count(face->shape); b++)
            if (prober->node[a] == face->node[b])
                return true;
    Vec centre = {0}, ours = {0};
    for (int b = 0; b < corner_count(face->shape); b++)
        centre += pass->other->reference[face->node[b]] / (double)corner_count(face->shape);
    for (int a = 0; a < prober->nodes; a++)
        ours += pass->own->reference[prober->node[a]] / (double)prober->nodes;
    double behind = dot(centre - ours, surface_facing(pass->other, index, NULL).normal);
    return behind > 0.02 * face->depth && norm(centre - ours) < 1.5 * greater(face->size, face->depth) + beside->size;
}

// Between the lines from a along u and from b along v, which are not parallel.
static double segment_distance(Vec a, Vec u, Vec b, Vec v) {
    double uu = dot(u, u), uv = dot(u, v), vv = dot(v, v), on_u = dot(b - a, u), on_v = dot(b - a, v);
    double s = clamp((vv * on_u - uv * on_v) / (uu * vv - uv * uv), 0, 1), t = clamp((s * uv - on_v) / vv, 0, 1);
    return norm(a + clamp((t * uv + on_u) / uu, 0, 1) * u - b - t * v);
}

// An edge is first caught at a small share of the depth that a face allows, and then has the contact's penetration.
static double edge_gap(const Prober *prober, int index) {
    const Pass *pass = prober->job->pass;
    const SurfaceFace *edge = &pass->other->faces.at[index];
    const Vec *displacement = prober->job->motion->displacement;
    Vec start = pass->other->reference[edge->node[0]] + displacement[edge->node[0]],
        own = prober->place[1] - prober->place[0];
    Vec along = pass->other->reference[edge->node[1]] + displacement[edge->node[1]] - start, across = cross(along, own);
    if (!(dot(across, across) >= 0.02 * 0.02 * dot(along, along) * dot(own, own))) // left to their nodes
        return INFINITY;
    double behind =
        greater(prober->depth, EDGE_ENTRY * entry_depth(pass, prober->anchor, edge, prober->job->motion->starting));
    return greater(segment_distance(prober->place[0], own, start, along) - behind, 0);
}

static double face_gap(const Prober *prober, int index) {
    const Pass *pass = prober->job->pass;
    const Facing *facing = &pass->other->facing[index];
    double behind = greater(
        prober->depth, entry_depth(pass, prober->anchor, &pass->other->faces.at[index], prober->job->motion->starting));
    double lowest = INFINITY, highest = -INFINITY;
    for (int a = 0; a < prober->nodes; a++) {
        double height = dot(prober->place[a] - facing->centre, facing->normal);
        lowest = lesser(lowest, height), highest = greater(highest, height);
    }
    bool curved = prober->nodes > 4 || (prober->nodes == 3 && space_dimension(pass->own->space) == 2);
    lowest -= facing->bulge + (curved ? (highest - lowest) / 4 : 0);
    if (highest + facing->bulge < -behind - prober->job->range)
        return INFINITY;
    double apart = sqrt(box_distance_squared(&prober->box, &pass->other->tree.item[index]));
    return greater(lowest, apart - (lowest < 0 ? lesser(behind, -lowest) : 0) -
                               2 * OVERHANG_END * anchor_face(pass, prober->anchor)->size);
}

static void consider(void *argument, int index) {
    Prober *prober = argument;
    const Pass *pass = prober->job->pass;
    if (dot(pass->other->facing[index].normal, prober->normal) > (pass->kind == PASS_EDGES ? 0.8 : 0.3))
        return;
    double gap = pass->kind == PASS_EDGES ? edge_gap(prober, index) : face_gap(prober, index);
    if (gap > prober->job->range || isinf(gap) || own_material(prober, index))
        return;
    prober->clearance = lesser(prober->clearance, gap);
    if (prober->job->filling ||
        prober->count < FEW_CANDIDATES) { // in order, so that the lists do not depend on the tree's history
        int k = prober->count;
        for (; k > 0 && prober->candidates[k - 1] > index; k--)
            prober->candidates[k] = prober->candidates[k - 1];
        prober->candidates[k] = index;
    }
    prober->count++;
}

static void probe(const Sweeping *job, int anchor) {
    Pass *pass = job->pass;
    const Vec *displacement = job->motion->displacement;
    const SurfaceFace *own = anchor_face(pass, anchor);
    bool at_node = pass->kind == PASS_NODES;
    Prober prober = {.job = job,
                     .anchor = anchor,
                     .nodes = at_node ? 1 : face_node_count(own->shape),
                     .node = at_node ? &pass->own->nodes.at[anchor] : own->node,
                     .box = EMPTY_BOX,
                     .depth = pass->contact->sum.penetration,
                     .clearance = INFINITY};
    prober.normal =
        at_node ? pass->node_area.at[anchor].normal : surface_facing(pass->own, anchor, displacement).normal;
    Placement placement = surface_placement(pass->own, displacement);
    for (int a = 0; a < prober.nodes; a++) {
        double x[3];
        place_node(&placement, prober.node[a], x);
        if (pass->shape)
            into_body(&pass->contact->pose, &placement, x);
        prober.box = box_with(prober.box, prober.place[a] = real_vec(x));
        if (pass->shape && !pass->other) { // a face may come nearer than its nodes, by no more than its own size
            Hit hit;
            project_on_shape(pass->shape, x, &hit);
            bool exact = at_node || (pass->shape->kind == RIGID_PLANE && SHAPES[own->shape].degree == 1);
            prober.clearance = lesser(prober.clearance, -hit.depth - (exact ? 0 : own->size));
        }
    }
    prober.candidates =
        job->filling ? pass->candidates.at + pass->candidate_first.at[anchor] : job->few[pass->other ? anchor : 0];
    if (pass->other) {
        double behind = (job->motion->starting ? 2 : 0.6) * own->depth;
        double range = job->range + prober.depth +
                       (pass->kind == PASS_EDGES ? EDGE_ENTRY * behind : behind + 2 * OVERHANG_END * own->size);
        prober.normal = pass->shape ? turned_into_body(&pass->contact->pose, prober.normal) : prober.normal;
        tree_visit(&pass->other->tree, &prober.box, &range, consider, &prober);
    } else {
        prober.count = prober.clearance <= job->range;
    }
    if (!job->filling)
        pass->candidate_first.at[anchor + 1] = prober.count;
    pass->clearance.at[anchor] = prober.clearance - pass->contact->reach;
}

static void sweep_anchors(Team team, void *argument) {
    const Sweeping *job = argument;
    const int *first = job->pass->candidate_first.at;
    FOR_TAKEN (block, team, (anchor_count(job->pass) + CHUNK_POINTS - 1) / CHUNK_POINTS)
        for (int anchor = block * CHUNK_POINTS; anchor < (block + 1) * CHUNK_POINTS && anchor < anchor_count(job->pass);
             anchor++) {
            if (!job->filling || first[anchor + 1] - first[anchor] > FEW_CANDIDATES)
                probe(job, anchor);
            else
                memcpy(job->pass->candidates.at + first[anchor], job->few[anchor],
                       sizeof(int) * (size_t)(first[anchor + 1] - first[anchor]));
        }
}

static bool has_candidates(const Pass *pass, int sample) {
    int anchor = pass->samples.at[sample].anchor;
    return pass->candidate_first.at[anchor + 1] > pass->candidate_first.at[anchor];
}

static void list_near_points(Contacts *contacts, Pass *pass) {
    pass->near.count = 0;
    for (int p = 0; p < pass->points.count; p++) {
        bool near = pass->kind != PASS_AVERAGED && has_candidates(pass, p);
        for (int k = pass->kind == PASS_AVERAGED ? pass->share_first.at[p] : 0;
             pass->kind == PASS_AVERAGED && k < pass->share_first.at[p + 1]; k++)
            near |= has_candidates(pass, pass->shares.at[k].sample);
        // A point that was in reach takes one more evaluation, in which it lets go.
        if (near || pass->points.at[p].area > 0 || (pass->committed.count && pass->committed.at[p].area > 0))
            PUSH(contacts->pool, pass->near, p);
    }
}

typedef struct {
    Contact *contact;
    const Vec *displacement;
} Fitting;

// No two passes have the same other side.
static void fit_surfaces(Team team, void *argument) {
    const Fitting *job = argument;
    FOR_TAKEN (p, team, job->contact->passes.count)
        if (job->contact->passes.at[p].other)
            surface_fit(job->contact->passes.at[p].other, job->displacement);
}

static void search_pass(Contacts *contacts, Pass *pass, const Motion *motion, double range) {
    int anchors = anchor_count(pass);

    RESERVE(contacts->pool, pass->candidate_first, anchors + 1);
    RESERVE(contacts->pool, pass->clearance, anchors);
    pass->candidate_first.count = anchors + 1, pass->clearance.count = anchors;
    RESERVE(contacts->pool, contacts->few, (pass->other ? (long)anchors : 1) * FEW_CANDIDATES);
    Sweeping job = {pass, motion, range, (int(*)[FEW_CANDIDATES])contacts->few.at, false};
    contacts_share(contacts, anchors, sweep_anchors, &job);
    long total = pass->candidate_first.at[0] = 0;
    for (int anchor = 1; anchor <= anchors; anchor++) {
        total += pass->candidate_first.at[anchor];
        pass->candidate_first.at[anchor] = (int)total;
    }
    RESERVE(contacts->pool, pass->candidates, total);
    pass->candidates.count = (int)total, job.filling = true;
    if (pass->other)
        contacts_share(contacts, anchors, sweep_anchors, &job);
    if (pass->kind == PASS_AVERAGED && pass->contact->method == METHOD_MORTAR && !pass->shape)
        pass_lay_mortar(contacts, pass, motion->displacement);
    list_near_points(contacts, pass);
}

typedef struct {
    const PointKernels *kernels;
    Contact *contact;
    const Vec *displacement;
} Measuring;

// The passes of one side have the same areas.
static void measure_areas(Team team, void *argument) {
    const Measuring *job = argument;
    const Pass *known = NULL;
    EACH (pass, job->contact->passes) {
        if (pass->kind != PASS_NODES)
            continue;
        Range share = team_share(team, pass->node_area.count);
        if (!known || known->own != pass->own)
            job->kernels->measure_areas(pass, share, job->displacement), known = pass;
        else
            memcpy(pass->node_area.at + share.begin, known->node_area.at + share.begin,
                   sizeof(NodeArea) * (size_t)(share.end - share.begin));
    }
}

static void refresh_areas(Contacts *contacts, Contact *contact, const Vec *displacement) {
    EACH (pass, contact->passes)
        if (pass->kind == PASS_NODES) {
            RESERVE(contacts->pool, pass->node_area, pass->own->nodes.count);
            pass->node_area.count = pass->own->nodes.count;
        }
    contacts_share(contacts, contact->nodes.count, measure_areas,
                   &(Measuring){contacts->kernels, contact, displacement});
    EACH (chunk, contacts->chunks)
        chunk->remeasured |= chunk->pass->contact == contact;
    contact->search.moved_at_areas = contact->search.moved;
}

static double swept_by_turning(const Contact *contact, double ahead) {
    return contact->search.arm * (fabs(contact->pose.angle - contact->search.angle) + ahead * norm(contact->pose.spin));
}

// No two nodes have approached by more than the diagonal of the box around their displacements.
static double approach_of(Spread spread, double ahead) {
    return norm(spread.moved.high - spread.moved.low) +
           (ahead > 0 ? ahead * norm(spread.moving.high - spread.moving.low) : 0);
}

static void search_contact(Contacts *contacts, Contact *contact, const Motion *motion, double ahead, double extra) {
    Range all = {0, contact->nodes.count};
    contacts_unpack(contacts);
    contact->searched.count = 0, contact->search.arm = 0, contact->search.angle = contact->pose.angle;
    Vec center = contact->rigid ? contact->pose.center + motion->displacement[contact->pose.node] : (Vec){0};
    EACH (node, contact->nodes) {
        PUSH(contacts->pool, contact->searched, motion->displacement[*node]);
        if (contact->pose.turns)
            contact->search.arm = greater(contact->search.arm, norm(contacts->cells->mesh->position.at[*node] +
                                                                    motion->displacement[*node] - center));
    }
    contact->search.moved =
        approach_of(contacts->kernels->spread(contact->nodes.at, all, motion, contact->searched.at, true), ahead) +
        swept_by_turning(contact, ahead);
    contact->search.margin = greater(MARGIN * contact->size, 4 * contact->search.moved);
    contact->search.stale = false;
    double range = contact->search.margin + contact->reach;
    if (motion->previous)
        range += approach_of(contacts->kernels->spread(contact->nodes.at, all, motion, motion->previous, false), 0) +
                 contact->search.arm * motion->dt * norm(contact->pose.spin);
    refresh_areas(contacts, contact, motion->displacement);
    contacts_share(contacts, contact->nodes.count, fit_surfaces, &(Fitting){contact, motion->displacement});
    EACH (pass, contact->passes)
        search_pass(contacts, pass, motion,
                    extra == 0    ? range
                    : pass->other ? range + extra * contact->size
                                  : INFINITY);
}

static bool outrun(const Contact *contact, const Motion *motion) {
    bool drifts = contact->method == METHOD_MORTAR && !contact->rigid && motion->pace == PACE_EXPLICIT;
    return contact->search.stale ||
           !(contact->search.moved <= contact->search.margin * (drifts ? MORTAR_DRIFT / MARGIN : 1));
}

static bool areas_outrun(const Contacts *contacts, const Contact *contact, const Motion *motion) {
    double allowed = (contacts->space.finite ? 1 : 8) * AREA_DRIFT * contact->size;
    return motion->pace != PACE_EXPLICIT || fabs(contact->search.moved - contact->search.moved_at_areas) > allowed;
}

static void note_edge_depths(Contact *contact, const Motion *motion) {
    EACH (pass, contact->passes) {
        const ContactPoint *points = motion->previous ? pass->committed.at : pass->points.at;
        for (int k = 0; pass->kind == PASS_EDGES && k < pass->near.count; k++)
            pass->pairs.at[pass->near.at[k]].depth_before = greater(points[pass->near.at[k]].depth, 0);
    }
}

static Spread spread_union(Spread a, Spread b) {
    return (Spread){box_union(a.moved, b.moved), box_union(a.moving, b.moving)};
}

// A contact's nodes are those of one side, then the other's or a rigid body's, each in order.
void contacts_watch(Team team, Contacts *contacts, const Motion *motion, Range nodes) {
    EACH (contact, contacts->contacts) {
        Spread spread = {EMPTY_BOX, EMPTY_BOX};
        int ends[] = {0, contact->surface[0]->nodes.count, contact->nodes.count};
        for (int side = 0; !contact->search.stale && side < 2; side++) {
            const int *listed = contact->nodes.at + ends[side];
            Range own = {0, ends[side + 1] - ends[side]};
            if (team.size > 1)
                own = (Range){first_at_node(listed, own.end, sizeof(int), nodes.begin),
                              first_at_node(listed, own.end, sizeof(int), nodes.end)};
            spread = spread_union(
                spread, contacts->kernels->spread(listed, own, motion, contact->searched.at + ends[side], true));
        }
        contact->spread[team.rank] = spread;
    }
}

bool contacts_track(Team team, Contacts *contacts, const Motion *motion, double ahead) {
    bool due = false;
    if (team.size > 1)
        contacts_assign(contacts);
    EACH (contact, contacts->contacts) {
        if (!contact->search.stale) {
            Spread spread = contact->spread[0];
            for (int rank = 1; rank < team.size; rank++)
                spread = spread_union(spread, contact->spread[rank]);
            contact->search.moved = approach_of(spread, ahead) + swept_by_turning(contact, ahead);
            note_edge_depths(contact, motion);
        }
        due |= outrun(contact, motion) || areas_outrun(contacts, contact, motion);
    }
    return due;
}

void contacts_search(Contacts *contacts, const Motion *motion, double ahead, double extra) {
    bool searched = false;

    EACH (contact, contacts->contacts) {
        if (extra > 0 || outrun(contact, motion)) {
            search_contact(contacts, contact, motion, ahead, extra);
            searched = true;
        } else if (areas_outrun(contacts, contact, motion)) {
            refresh_areas(contacts, contact, motion->displacement);
        }
    }
    if (searched)
        contacts_lay_chunks(contacts);
}
