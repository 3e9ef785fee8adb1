// What the C interfaces to Boost.odeint share. src/odeint.rs declares them.
#pragma once
#include <algorithm>
#include <array>
#include <boost/numeric/odeint.hpp>
#include <stdexcept>

#include "problems.hpp"

using namespace boost::numeric::odeint;

// Each build's functions carry its name, as in `native_solve`.
#define JOIN(build, name) build##_##name
#define NAMED(build, name) JOIN(build, name)
#define EXPORT(Result, name) extern "C" __attribute__((externally_visible)) Result NAMED(BUILD, name)

enum Method : int { dopri5, cash_karp, fehlberg78, extrapolation, adams, rosenbrock, long_double };

constexpr long max_steps = 1000000;

// Advances `y` from time 0 to `end` with adaptive steps.
struct Run {
    double end, rtol, atol;
    double* y;

    template <class State, class Stepper, class System>
    bool with(Stepper stepper, System system, State state) const {
        using Real = typename State::value_type;
        std::copy_n(y, state.size(), state.begin());
        long steps = 0;
        const auto limit = [&](const State&, Real) {
            if (++steps > max_steps) throw std::runtime_error("too many steps");
        };
        // odeint does not choose a first step; it shrinks this one if it must.
        const Real first_step = std::min(end, 100.0) / 1000;
        try {
            integrate_adaptive(stepper, system, state, Real(0), Real(end), first_step, limit);
        } catch (const std::exception&) {
            return false;
        }
        std::copy(state.begin(), state.end(), y);
        return true;
    }

    template <class State, class Stepper, class System>
    INLINE_CALLS bool inlined(Stepper stepper, System system, State state) const {
        return with(stepper, system, state);
    }

    // By one of the three Runge-Kutta pairs.
    template <class System> bool by_pair(Method method, System system) const {
        using State = std::array<double, System::size>;
        switch (method) {
        case dopri5:
            return inlined(make_controlled<runge_kutta_dopri5<State>>(atol, rtol), system, State{});
        case cash_karp:
            return inlined(make_controlled<runge_kutta_cash_karp54<State>>(atol, rtol), system, State{});
        case fehlberg78:
            return inlined(make_controlled<runge_kutta_fehlberg78<State>>(atol, rtol), system, State{});
        default:
            return false;
        }
    }
};

template <class Stepper, class System>
INLINE_CALLS void fixed_steps(System system, double end, std::size_t steps, double* y) {
    typename Stepper::state_type state;
    std::copy_n(y, state.size(), state.begin());
    integrate_n_steps(Stepper(), system, state, 0.0, end / steps, steps);
    std::copy(state.begin(), state.end(), y);
}

// odeint has RK4 twice: from a tableau, and written out.
template <class System> void rk4(bool classic, System system, double end, std::size_t steps, double* y) {
    using State = std::array<double, System::size>;
    if (classic) return fixed_steps<runge_kutta4_classic<State>>(system, end, steps, y);
    fixed_steps<runge_kutta4<State>>(system, end, steps, y);
}
