/* Leaves in its object file the name of the Rust target that matches the compiler, or an empty name if none is known to.
 * Every target named here is little-endian. */

#if defined __linux__ && !defined __ANDROID__
#include <stdlib.h>
#if defined __UCLIBC__ /* It claims to be glibc too. */
#elif defined __GLIBC__
#define LINUX "-unknown-linux-gnu"
#elif defined __DEFINED_size_t /* musl has no macro of its own, but only its headers use this guard. */
#define LINUX "-unknown-linux-musl"
#endif
#endif

#if defined __BYTE_ORDER__ && __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#elif (defined __x86_64__ || defined __aarch64__) && defined __ILP32__
#elif defined __aarch64__ || (defined _M_ARM64 && !defined _M_ARM64EC)
#define CPU "aarch64"
#elif defined __x86_64__ || (defined _M_X64 && !defined _M_ARM64EC)
#define CPU "x86_64"
#elif defined __i686__ || (defined __i386__ && defined __SSE2__) || defined _M_IX86
#define CPU "i686"
#elif defined __i586__
#define CPU "i586"
#elif defined __ARM_EABI__
#define ARM
#elif defined __riscv && !defined __riscv_32e
#define RISCV __riscv_xlen
#endif

#ifdef __ARM_PCS_VFP
#define EABI "eabihf"
#else
#define EABI "eabi"
#endif

#if defined __ANDROID__
#if defined CPU
#define TARGET CPU "-linux-android"
#elif defined ARM && __ARM_ARCH >= 7
#define TARGET "armv7-linux-androideabi"
#endif

#elif defined LINUX
#if defined CPU
#define TARGET CPU LINUX
#elif defined ARM && __ARM_ARCH >= 7 && __ARM_ARCH_PROFILE == 'A'
#define TARGET "armv7" LINUX EABI
#elif defined ARM && __ARM_ARCH == 6 /* as on 32-bit Raspberry Pi OS */
#define TARGET "arm" LINUX EABI
#elif defined ARM && __ARM_ARCH == 5 && !defined __ARM_PCS_VFP
#define TARGET "armv5te" LINUX EABI
#elif RISCV == 64 && defined __riscv_float_abi_double && defined __riscv_compressed
#define TARGET "riscv64gc" LINUX
#endif

#elif defined __ENVIRONMENT_MAC_OS_X_VERSION_MIN_REQUIRED__ && defined CPU
#define TARGET CPU "-apple-darwin"

#elif defined _MSC_VER && defined CPU
#define TARGET CPU "-pc-windows-msvc"
#elif defined __MINGW32__ && defined __clang__ && defined CPU
#define TARGET CPU "-pc-windows-gnullvm"
#elif defined __MINGW32__ && defined CPU
#define TARGET CPU "-pc-windows-gnu"

#elif defined __linux__ /* with another C library */

#elif defined ARM && __ARM_ARCH_PROFILE == 'M'
#if __ARM_ARCH == 6
#define TARGET "thumbv6m-none-eabi"
#elif defined __ARM_ARCH_7M__
#define TARGET "thumbv7m-none-eabi"
#elif defined __ARM_ARCH_7EM__
#define TARGET "thumbv7em-none-" EABI
#elif defined __ARM_ARCH_8M_BASE__
#define TARGET "thumbv8m.base-none-eabi"
#elif __ARM_ARCH >= 8
#define TARGET "thumbv8m.main-none-" EABI
#endif

#elif RISCV == 32 && defined __riscv_float_abi_soft
#if defined __riscv_mul && defined __riscv_compressed && defined __riscv_atomic
#define TARGET "riscv32imac-unknown-none-elf"
#elif defined __riscv_mul && defined __riscv_compressed
#define TARGET "riscv32imc-unknown-none-elf"
#else
#define TARGET "riscv32i-unknown-none-elf"
#endif
#elif RISCV == 32 && defined __riscv_float_abi_single
#if defined __riscv_mul && defined __riscv_compressed && defined __riscv_atomic
#define TARGET "riscv32imafc-unknown-none-elf"
#endif
#endif

#ifndef TARGET
#define TARGET ""
#endif

const char maxcover_rust_target[] = "rust-target[" TARGET "]";
