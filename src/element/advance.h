// The two halves of central difference, over a range of nodes.
#pragma once

#include "base/team.h"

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
