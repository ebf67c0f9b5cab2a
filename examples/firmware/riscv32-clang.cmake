# A toolchain file for 32-bit RISC-V, with clang and lld. For another core, set CMAKE_C_FLAGS.
set(CMAKE_SYSTEM_NAME Generic)
set(CMAKE_SYSTEM_PROCESSOR riscv32)
set(CMAKE_C_COMPILER clang)
set(CMAKE_C_COMPILER_TARGET riscv32-unknown-elf)
set(CMAKE_C_FLAGS_INIT "-march=rv32imac")
set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
