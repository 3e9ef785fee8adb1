// Boost.odeint behind a C interface. Each function advances `y` from time 0 to `end`.
#include <algorithm>
#include <array>
#include <boost/numeric/odeint.hpp>
#include <stdexcept>

#include "problems.hpp"

using namespace boost::numeric::odeint;

namespace {

// In the order of `Method` in src/odeint.rs.
enum Method : int { dopri5, cash_karp, fehlberg78, extrapolation, rosenbrock, long_double };

constexpr long max_steps = 1000000;

struct Run {
    double end, rtol, atol;
    double* y;

    template <class State, class Stepper, class System>
    INLINE_CALLS bool with(Stepper stepper, System system, State state) const {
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
};

template <template <class> class Problem> bool reference(const double* p, Run run) {
    using State = std::array<long double, Problem<double>::size>;
    const auto stepper = make_controlled<runge_kutta_fehlberg78<State, long double>>(run.atol, run.rtol);
    return run.with(stepper, Problem<long double>(p), State{});
}

template <template <class> class Problem> bool non_stiff(Method method, const double* p, Run run) {
    using State = std::array<double, Problem<double>::size>;
    const Problem<double> system(p);
    const double atol = run.atol, rtol = run.rtol;
    switch (method) {
    case dopri5:
        return run.with(make_controlled<runge_kutta_dopri5<State>>(atol, rtol), system, State{});
    case cash_karp:
        return run.with(make_controlled<runge_kutta_cash_karp54<State>>(atol, rtol), system, State{});
    case fehlberg78:
        return run.with(make_controlled<runge_kutta_fehlberg78<State>>(atol, rtol), system, State{});
    case extrapolation:
        return run.with(bulirsch_stoer<State>(atol, rtol), system, State{});
    default:
        return method == long_double && reference<Problem>(p, run);
    }
}

template <template <class> class Problem> bool stiff(Method method, const double* p, Run run) {
    if (method != rosenbrock) return method == long_double && reference<Problem>(p, run);
    using Vector = boost::numeric::ublas::vector<double>;
    using Matrix = boost::numeric::ublas::matrix<double>;
    const Problem<double> system(p);
    const auto jacobian = [system](const Vector& y, Matrix& j, double, Vector& by_time) {
        system.jacobian(y, j);
        by_time.clear();
    };
    return run.with(make_controlled<rosenbrock4<double>>(run.atol, run.rtol),
                    std::make_pair(system, jacobian), Vector(Problem<double>::size));
}

}  // namespace

#define EXPORT(name, solver) \
    extern "C" bool name(Method method, const double* p, double end, double rtol, double atol, \
                         double* y) { \
        return solver(method, p, Run{end, rtol, atol, y}); \
    }

EXPORT(odeint_sica, non_stiff<Sica>)
EXPORT(odeint_sir, non_stiff<Sir>)
EXPORT(odeint_arenstorf, non_stiff<Arenstorf>)
EXPORT(odeint_patches, non_stiff<Patches>)
EXPORT(odeint_sia, stiff<Sia>)
EXPORT(odeint_robertson, stiff<Robertson>)
EXPORT(odeint_van_der_pol, stiff<VanDerPol>)

extern "C" INLINE_CALLS
void odeint_sica_rk4(const double* p, double end, std::size_t steps, double* y) {
    using State = std::array<double, 4>;
    State state;
    std::copy_n(y, 4, state.begin());
    integrate_n_steps(runge_kutta4<State>(), Sica<double>(p), state, 0.0, end / steps, steps);
    std::copy(state.begin(), state.end(), y);
}

extern "C" int odeint_boost_version() { return BOOST_VERSION; }
