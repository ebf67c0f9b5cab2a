//! Another Rust static library, with its own copy of `std`, for a program that links both.

#[unsafe(no_mangle)]
pub extern "C" fn neighbour_survives_a_panic() -> bool {
    std::panic::set_hook(Box::new(|_| {}));
    std::panic::catch_unwind(|| vec![1][std::hint::black_box(1)]).is_err()
}
