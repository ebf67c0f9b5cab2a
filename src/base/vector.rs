//! Runs loops with the widest vectors that the processor has. The results are the same with any.

/// On x86-64 the task is also compiled for AVX2 and the bit instructions that came with it, so it must be inlined whole.
#[inline(always)]
pub(crate) fn vectorized<T>(task: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    {
        cpufeatures::new!(avx2, "avx2", "popcnt", "bmi1");

        #[target_feature(enable = "avx2,popcnt,bmi1")]
        fn wide<T>(task: impl FnOnce() -> T) -> T {
            task()
        }
        if avx2::get() {
            // SAFETY: the processor has the features.
            #[allow(unsafe_code)]
            return unsafe { wide(task) };
        }
    }
    task()
}
