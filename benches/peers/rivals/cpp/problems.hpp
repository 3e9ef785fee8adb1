// The problems of src/problems.rs, in any real type. `p` holds their parameters in the same order.
#pragma once
#include <cmath>
#include <cstddef>

// Left to itself GCC calls the right-hand side, and odeint takes nearly twice as long.
#define INLINE __attribute__((always_inline))
#define INLINE_CALLS __attribute__((flatten))

template <class R> struct Sica {
    static constexpr std::size_t size = 4;
    R b, beta, eta_c, eta_a, phi, rho, alpha, omega, d;
    explicit Sica(const double* p)
        : b(p[0]), beta(p[1]), eta_c(p[2]), eta_a(p[3]), phi(p[4]), rho(p[5]), alpha(p[6]),
          omega(p[7]), d(p[8]) {}

    template <class Y> INLINE void operator()(const Y& y, Y& dy, R) const {
        const R s = y[0], i = y[1], c = y[2], a = y[3];
        const R infection = beta * (i + eta_c * c + eta_a * a) * s, deaths = d * a;
        dy[0] = b + (deaths - b) * s - infection;
        dy[1] = (deaths - (rho + phi + b)) * i + (alpha * a + omega * c) + infection;
        dy[2] = phi * i + (deaths - (omega + b)) * c;
        dy[3] = rho * i + (deaths - (alpha + b + d)) * a;
    }
};

template <class R> struct Sir {
    static constexpr std::size_t size = 3;
    R beta, gamma;
    explicit Sir(const double* p) : beta(p[0]), gamma(p[1]) {}

    template <class Y> INLINE void operator()(const Y& y, Y& dy, R) const {
        const R infection = beta * y[0] * y[1] / (y[0] + y[1] + y[2]), recovery = gamma * y[1];
        dy[0] = -infection;
        dy[1] = infection - recovery;
        dy[2] = recovery;
    }
};

template <class R> struct Arenstorf {
    static constexpr std::size_t size = 4;
    R moon;
    explicit Arenstorf(const double* p) : moon(p[0]) {}

    template <class Y> INLINE void operator()(const Y& y, Y& dy, R) const {
        const R earth = 1 - moon, x1 = y[0] + moon, x2 = y[0] - earth;
        const R r1 = x1 * x1 + y[1] * y[1], r2 = x2 * x2 + y[1] * y[1];
        const R pull1 = earth / (r1 * std::sqrt(r1)), pull2 = moon / (r2 * std::sqrt(r2));
        dy[0] = y[2];
        dy[1] = y[3];
        dy[2] = y[0] + 2 * y[3] - pull1 * x1 - pull2 * x2;
        dy[3] = y[1] - 2 * y[2] - (pull1 + pull2) * y[1];
    }
};

template <class R> struct Patches {
    static constexpr std::size_t count = 100, size = 3 * count;
    R gamma, delta, mu, births, migration;
    const double* beta;
    explicit Patches(const double* p)
        : gamma(p[0]), delta(p[1]), mu(p[2]), births(p[3]), migration(p[4]), beta(p + 5) {}

    template <class Y> INLINE void operator()(const Y& y, Y& dy, R) const {
        for (std::size_t patch = 0; patch < count; ++patch) {
            const std::size_t at = 3 * patch;
            const std::size_t left = patch == 0 ? size - 3 : at - 3;
            const std::size_t right = patch == count - 1 ? 0 : at + 3;
            const auto moved = [&](std::size_t k) {
                return migration * (y[left + k] + y[right + k] - 2 * y[at + k]);
            };
            const R s = y[at], i = y[at + 1], a = y[at + 2];
            const R moved_s = moved(0), moved_i = moved(1), moved_a = moved(2);
            const R infection = beta[patch] * s * i / (s + i + a);
            dy[at] = births - mu * s + moved_s - infection;
            dy[at + 1] = moved_i - (gamma + mu) * i + infection;
            dy[at + 2] = gamma * i - (delta + mu) * a + moved_a;
        }
    }
};

template <class R> struct Sia {
    static constexpr std::size_t size = 3;
    R recruitment, beta, omega, mu, gamma, delta;
    explicit Sia(const double* p)
        : recruitment(p[0]), beta(p[1]), omega(p[2]), mu(p[3]), gamma(p[4]), delta(p[5]) {}

    template <class Y> INLINE void operator()(const Y& y, Y& dy, R) const {
        const R infection = y[0] * (beta * y[1] + omega * y[2]);
        dy[0] = recruitment - mu * y[0] - infection;
        dy[1] = infection - (mu + gamma) * y[1];
        dy[2] = gamma * y[1] - (mu + delta) * y[2];
    }

    template <class Y, class J> void jacobian(const Y& y, J& j) const {
        const R force = beta * y[1] + omega * y[2];
        j(0, 0) = -mu - force, j(0, 1) = -beta * y[0], j(0, 2) = -omega * y[0];
        j(1, 0) = force, j(1, 1) = beta * y[0] - (mu + gamma), j(1, 2) = omega * y[0];
        j(2, 0) = 0, j(2, 1) = gamma, j(2, 2) = -(mu + delta);
    }
};

template <class R> struct Robertson {
    static constexpr std::size_t size = 3;
    R k1, k2, k3;
    explicit Robertson(const double* p) : k1(p[0]), k2(p[1]), k3(p[2]) {}

    template <class Y> INLINE void operator()(const Y& y, Y& dy, R) const {
        const R first = k3 * y[1] * y[2] - k1 * y[0], third = k2 * y[1] * y[1];
        dy[0] = first;
        dy[1] = -first - third;
        dy[2] = third;
    }

    template <class Y, class J> void jacobian(const Y& y, J& j) const {
        j(0, 0) = -k1, j(0, 1) = k3 * y[2], j(0, 2) = k3 * y[1];
        j(1, 0) = k1, j(1, 1) = -k3 * y[2] - 2 * k2 * y[1], j(1, 2) = -k3 * y[1];
        j(2, 0) = 0, j(2, 1) = 2 * k2 * y[1], j(2, 2) = 0;
    }
};

template <class R> struct VanDerPol {
    static constexpr std::size_t size = 2;
    R mu;
    explicit VanDerPol(const double* p) : mu(p[0]) {}

    template <class Y> INLINE void operator()(const Y& y, Y& dy, R) const {
        dy[0] = y[1];
        dy[1] = mu * (1 - y[0] * y[0]) * y[1] - y[0];
    }

    template <class Y, class J> void jacobian(const Y& y, J& j) const {
        j(0, 0) = 0, j(0, 1) = 1;
        j(1, 0) = -2 * mu * y[0] * y[1] - 1, j(1, 1) = mu * (1 - y[0] * y[0]);
    }
};
