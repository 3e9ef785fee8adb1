// One run at a time.
#include "run.hpp"

namespace {

enum Problem : int { sica, sir, arenstorf, patches, sia, robertson, van_der_pol };

template <template <class> class System> bool reference(const double* p, Run run) {
    using State = std::array<long double, System<double>::size>;
    const auto stepper = make_controlled<runge_kutta_fehlberg78<State, long double>>(run.atol, run.rtol);
    return run.with(stepper, System<long double>(p), State{});
}

template <template <class> class System> bool non_stiff(Method method, const double* p, Run run) {
    using State = std::array<double, System<double>::size>;
    using Adams = adaptive_adams_bashforth_moulton<12, State>;
    const System<double> system(p);
    switch (method) {
    case extrapolation:
        return run.inlined(bulirsch_stoer<State>(run.atol, run.rtol), system, State{});
    case adams:
        return run.with(make_controlled<Adams>(run.atol, run.rtol), system, State{});
    case long_double:
        return reference<System>(p, run);
    default:
        return run.by_pair(method, system);
    }
}

template <template <class> class System> bool stiff(Method method, const double* p, Run run) {
    if (method != rosenbrock) return method == long_double && reference<System>(p, run);
    using Vector = boost::numeric::ublas::vector<double>;
    using Matrix = boost::numeric::ublas::matrix<double>;
    const System<double> system(p);
    const auto jacobian = [system](const Vector& y, Matrix& j, double, Vector& by_time) {
        system.jacobian(y, j);
        by_time.clear();
    };
    return run.inlined(make_controlled<rosenbrock4<double>>(run.atol, run.rtol),
                       std::make_pair(system, jacobian), Vector(System<double>::size));
}

}  // namespace

EXPORT(bool, solve)(Problem problem, Method method, const double* p, Run run) {
    switch (problem) {
    case sica: return non_stiff<Sica>(method, p, run);
    case sir: return non_stiff<Sir>(method, p, run);
    case arenstorf: return non_stiff<Arenstorf>(method, p, run);
    case patches: return non_stiff<Patches>(method, p, run);
    case sia: return stiff<Sia>(method, p, run);
    case robertson: return stiff<Robertson>(method, p, run);
    case van_der_pol: return stiff<VanDerPol>(method, p, run);
    }
    return false;
}

EXPORT(int, boost_version)() { return BOOST_VERSION; }
