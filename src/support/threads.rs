//! Work on several threads, or without the feature `parallel` on one. Only this file calls rayon.

/// How many threads there are to use.
pub(crate) fn available() -> usize {
    #[cfg(feature = "parallel")]
    return rayon::current_num_threads();
    #[cfg(not(feature = "parallel"))]
    1
}

/// Runs `work` on this thread and on `count - 1` others.
pub(crate) fn spread(count: usize, work: &(dyn Fn() + Sync)) {
    match count {
        #[cfg(feature = "parallel")]
        2.. => rayon::in_place_scope(|scope| {
            (1..count).for_each(|_| scope.spawn(|_| work()));
            work();
        }),
        _ => work(),
    }
}

/// `length` values, made by `count` threads: the first touch of fresh memory is slow enough to
/// matter beside runs of half a microsecond.
pub(crate) fn repeat<T: Send>(count: usize, length: usize, value: impl Fn() -> T + Sync) -> Vec<T> {
    match count {
        #[cfg(feature = "parallel")]
        2.. => {
            use rayon::prelude::*;
            (0..length).into_par_iter().with_min_len(length / count).map(|_| value()).collect()
        }
        _ => std::iter::repeat_with(value).take(length).collect(),
    }
}

/// `work` for each index below `length`, in order, on all threads.
#[cfg(feature = "analysis")]
pub(crate) fn map<T: Send>(length: usize, work: impl Fn(usize) -> T + Send + Sync) -> Vec<T> {
    #[cfg(feature = "parallel")]
    {
        use rayon::prelude::*;
        (0..length).into_par_iter().panic_fuse().map(work).collect()
    }
    #[cfg(not(feature = "parallel"))]
    (0..length).map(work).collect()
}
