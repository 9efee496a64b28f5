// The friction laws. v is the sliding velocity, p the pressure and d the penetration.
//
//   regularized      shear = -L Phi(v), with L = mu p or ct d^mt. Phi is the gradient of psi (Pop's equations 15 and
//   18):
//                    psi = |v|^2/eps - |v|^3/(3 eps^2) and Phi = (2 - |v|/eps) v/eps up to |v| = eps, then |v| - eps/3
//                    and v/|v|.
//   coulomb          elastic stick with the stiffness kt, and return to |shear| <= mu p (Charlier and Habraken)
//   slip-weakening   the same, with mu falling from mu-static to mu over `distance` of slip (Ida)
//   rate-state       |shear| = p a asinh(|v|/(2 speed) exp((mu + b ln(speed theta/distance))/a)) (Dieterich, Ruina; the
//                    form of Rice and Ben-Zion), with d theta/dt = 1 - x, or -x ln x, where x = |v| theta/distance
//   cam-clay         shear^2 <= phi p (a - p), with associated flow, so that slip dilates below p = a/2 and closes
//   above
#pragma once

#include "base/real.h"
#include "contact/definition.h"

// |Phi| over |v|, which stays smooth through v = 0.
INLINE real phi_over_speed(real speed, double epsilon) {
    return real_value(speed) <= epsilon ? (2 - speed / epsilon) / epsilon : 1 / speed;
}

INLINE double psi(double speed, double epsilon) {
    return speed <= epsilon ? speed * speed / epsilon * (1 - speed / (3 * epsilon)) : speed - epsilon / 3;
}

// Solves s + give limit |Phi(s)| = unopposed for the speed s. Returns the shear, limit |Phi(s)|.
INLINE double regularized_solve(double unopposed, double give, double limit, double epsilon, double *speed) {
    double taken = give * limit, middle = epsilon + 2 * taken;
    double share = 2 * unopposed / (middle + sqrt(greater(middle * middle - 4 * taken * unopposed, 0))); // s / epsilon
    bool slips = unopposed >= epsilon + taken;
    *speed = slips ? unopposed - taken : epsilon * share;
    return slips ? limit : limit * share * (2 - share);
}

INLINE bool sticks_elastically(const FrictionLaw *law) {
    return law->kind == FRICTION_COULOMB || law->kind == FRICTION_SLIP_WEAKENING || law->kind == FRICTION_CAM_CLAY;
}

INLINE real friction_coefficient(const FrictionLaw *law, const double *local, real speed) {
    if (law->decay == 0)
        return local[LOCAL_MU];
    return local[LOCAL_MU] + (local[LOCAL_MU_STATIC] - local[LOCAL_MU]) * real_exp(-speed / law->decay);
}

// The shear that an elastic stick can carry at the end of a step. `trial` is the size of the shear if nothing slips.
INLINE real coulomb_limit(const FrictionLaw *law, const double *local, double kt, real pressure, real trial, real speed,
                          double slip) {
    if (law->kind == FRICTION_COULOMB)
        return friction_coefficient(law, local, speed) * pressure;
    real floor = local[LOCAL_MU] * pressure,
         fall = (local[LOCAL_MU_STATIC] - local[LOCAL_MU]) * pressure / local[LOCAL_DISTANCE];
    double left = greater(local[LOCAL_DISTANCE] - slip, 0);
    real limit = floor + fall * left;
    if (real_value(trial) <= real_value(limit))
        return limit;
    real more = (trial - limit) / (kt - fall); // the step's own slip weakens it too
    return real_value(fall) < kt && real_value(more) < left ? limit - fall * more : floor;
}

// theta after sliding at a constant speed for dt, and the slope of its logarithm by that of the speed.
INLINE real aged_state(const FrictionLaw *law, double distance, double theta, real speed, double dt, double *slope) {
    real x = speed * (dt / distance), kept = real_exp(-x);
    double plain = real_value(x);
    if (law->slip_law) {
        real lag = real_log(speed * (theta / distance) + 1e-300);
        *slope = real_value(kept * (1 - x * lag)) - 1;
        return theta * real_exp((kept - 1) * lag);
    }
    real mean = plain < 1e-4 ? 1 - x / 2 + x * x / 6 : (1 - kept) / x, aged = theta * kept + dt * mean;
    *slope = real_value((dt * (kept - mean) - x * theta * kept) / aged);
    return aged;
}

// The coefficient, and its slope by the logarithm of the speed. The state ages for `dt` at that speed first.
INLINE real rate_state_coefficient(const FrictionLaw *law, const double *local, double theta, real log_speed, double dt,
                                   double *slope) {
    double a = local[LOCAL_A], b = local[LOCAL_B], ageing = 0;
    real aged =
        dt > 0 ? aged_state(law, local[LOCAL_DISTANCE], theta, law->speed * real_exp(log_speed), dt, &ageing) : theta;
    real z = log_speed + (local[LOCAL_MU] + b * real_log(aged * (law->speed / local[LOCAL_DISTANCE]))) / a;
    bool large = real_value(z) > 40;
    real half = large ? 0 : real_exp(z) / 2;
    *slope = (a + b * ageing) * (large ? 1 : real_value(half) / hypot(1, real_value(half)));
    return a * (large ? z : real_asinh(half));
}

// Solves s + give f(s) = unopposed for the speed s, by Newton's method in its logarithm within a bracket. Returns f.
static inline real rate_state_solve(const FrictionLaw *law, const double *local, double theta, real unopposed,
                                    real give, double dt, real *speed) {
    if (!(real_value(unopposed) > 1e-200))
        return *speed = 0;
    real x = real_log(unopposed / law->speed), coefficient = 0;
    double high = real_value(x), low = high - 500, slope;
    for (int iteration = 0, settled = 0; iteration < 200; iteration++) {
        coefficient = rate_state_coefficient(law, local, theta, x, dt, &slope);
        *speed = law->speed * real_exp(x);
        if (settled == 2 || real_value(give) == 0)
            break;
        real excess = *speed + give * coefficient - unopposed;
        real next = x - excess / (real_value(*speed) + real_value(give) * slope);
        if (real_value(excess) > 0)
            high = real_value(x);
        else
            low = real_value(x);
        if (!(real_value(next) >= low - 1e-9 && real_value(next) <= high + 1e-9))
            next = (low + high) / 2;
        settled += fabs(real_value(next - x)) < 1e-7;
        x = next;
    }
    return coefficient;
}

// The return to Cam-clay's ellipse: scales the pressure's distance from a/2 and returns the factor for the shear.
static inline real cam_clay_return(const double *local, double kn, double kt, real *pressure, real shear_squared) {
    double phi = local[LOCAL_PHI], middle = local[LOCAL_A] / 2, target = phi * middle * middle;
    real offset = *pressure - middle, multiplier = 0, along = 1, across = 1;
    if (real_value(shear_squared + phi * offset * offset) <= target * (1 + 1e-12))
        return 1;
    for (int iteration = 0, settled = 0; iteration < 100 && settled < 2;
         iteration++) { // 1 / sqrt(size) is nearly linear
        real tangential = shear_squared * across * across, normal = phi * offset * offset * along * along,
             size = tangential + normal;
        real excess = real_sqrt(size / target) - 1;
        multiplier += excess * size / (2 * kt * tangential * across + 2 * kn * phi * normal * along);
        across = 1 / (1 + 2 * kt * multiplier), along = 1 / (1 + 2 * kn * phi * multiplier);
        settled += fabs(real_value(excess)) < 1e-8;
    }
    *pressure = middle + offset * along;
    return across;
}
