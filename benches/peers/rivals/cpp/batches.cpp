// Several runs of SICA in one state, as odeint's tutorial does a study of parameters. The state holds
// one compartment of every run, then the next, so that the compiler puts the runs in vectors.
#include "run.hpp"

namespace {

template <std::size_t runs> struct Batch {
    static constexpr std::size_t size = 4 * runs;
    Sica<double> shared;
    std::array<double, runs> betas;
    Batch(const double* p, const double* own) : shared(p) { std::copy_n(own, runs, betas.begin()); }

    template <class Y> INLINE void operator()(const Y& y, Y& dy, double t) const {
        Sica<double> sica = shared;
#pragma GCC ivdep
        for (std::size_t run = 0; run < runs; ++run) {
            sica.beta = betas[run];
            std::array<double, 4> slopes;
            sica(std::array{y[run], y[runs + run], y[2 * runs + run], y[3 * runs + run]}, slopes, t);
            for (std::size_t k = 0; k < 4; ++k) dy[k * runs + run] = slopes[k];
        }
    }
};

}  // namespace

EXPORT(bool, rk4)(std::size_t runs, bool classic, const double* p, const double* betas, double end,
                  std::size_t steps, double* y) {
    switch (runs) {
    case 1: {
        Sica<double> sica(p);
        sica.beta = *betas;
        return rk4(classic, sica, end, steps, y), true;
    }
    case 8: return rk4(classic, Batch<8>(p, betas), end, steps, y), true;
    case 16: return rk4(classic, Batch<16>(p, betas), end, steps, y), true;
    case 32: return rk4(classic, Batch<32>(p, betas), end, steps, y), true;
    case 64: return rk4(classic, Batch<64>(p, betas), end, steps, y), true;
    }
    return false;
}

// The runs share their steps, which the largest error of any controls.
EXPORT(bool, solve_batch)(std::size_t runs, Method method, const double* p, const double* betas, Run run) {
    switch (runs) {
    case 1: {
        Sica<double> sica(p);
        sica.beta = *betas;
        return run.by_pair(method, sica);
    }
    case 16: return run.by_pair(method, Batch<16>(p, betas));
    case 32: return run.by_pair(method, Batch<32>(p, betas));
    }
    return false;
}
