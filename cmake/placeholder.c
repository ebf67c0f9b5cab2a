/* CMake wants a source file for a library whose code all comes from Rust. */
typedef int maxcover_placeholder;
