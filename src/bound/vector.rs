//! Runs loops with the widest vectors that the processor has. The results are the same with any.

/// On x86-64 the task is also compiled for AVX2, so it must be inlined whole.
#[inline(always)]
pub(super) fn vectorized<T>(task: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    {
        cpufeatures::new!(avx2, "avx2");

        #[target_feature(enable = "avx2")]
        fn wide<T>(task: impl FnOnce() -> T) -> T {
            task()
        }
        if avx2::get() {
            // SAFETY: the processor has the feature.
            #[allow(unsafe_code)]
            return unsafe { wide(task) };
        }
    }
    task()
}
