//! Runs loops with the widest vectors that the processor has. The results are the same with any.

/// Whether the processor has AVX2, and the bit instructions that came with it.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
pub(crate) fn has_avx2() -> bool {
    cpufeatures::new!(avx2, "avx2", "popcnt", "bmi1");
    avx2::get()
}

/// On x86-64 the task is also compiled for those instructions, so it must be inlined whole.
#[inline(always)]
pub(crate) fn vectorized<T>(task: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    {
        #[target_feature(enable = "avx2,popcnt,bmi1")]
        fn wide<T>(task: impl FnOnce() -> T) -> T {
            task()
        }
        if has_avx2() {
            // SAFETY: the processor has the features.
            #[allow(unsafe_code)]
            return unsafe { wide(task) };
        }
    }
    task()
}
