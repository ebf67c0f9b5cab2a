/* Only preprocessed: it leaves the name of the Rust target that matches the compiler, or nothing. */
#ifdef __ARM_PCS_VFP
#define EABI "eabihf"
#else
#define EABI "eabi"
#endif

#if defined __linux__ && !defined __ANDROID__
#if defined __aarch64__
"aarch64-unknown-linux-gnu"
#elif defined __x86_64__
"x86_64-unknown-linux-gnu"
#elif defined __ARM_ARCH_7A__
"armv7-unknown-linux-gnu" EABI
#elif __riscv_xlen == 64
"riscv64gc-unknown-linux-gnu"
#endif
#elif defined __ARM_ARCH_6M__
"thumbv6m-none-eabi"
#elif defined __ARM_ARCH_7M__
"thumbv7m-none-eabi"
#elif defined __ARM_ARCH_7EM__
"thumbv7em-none-" EABI
#elif defined __ARM_ARCH_8M_BASE__
"thumbv8m.base-none-eabi"
#elif defined __ARM_ARCH_8M_MAIN__
"thumbv8m.main-none-" EABI
#elif __riscv_xlen == 32 && defined __riscv_mul && defined __riscv_compressed && defined __riscv_float_abi_soft
#ifdef __riscv_atomic
"riscv32imac-unknown-none-elf"
#else
"riscv32imc-unknown-none-elf"
#endif
#endif
