/* Start-up code for QEMU's RISC-V board `virt`, with no C library. QEMU loads the data and clears the rest. */
#include "emulator.h"

void reset(void);
void *memcpy(void *to, const void *from, size_t count);

__asm__(".section .start, \"ax\"; .global start; start: la sp, stack_top; j reset");

/* The two shifts around the breakpoint mark it as a request, and must lie in its page. */
static void semihost(uint32_t operation, uintptr_t argument) {
    register uint32_t a0 __asm__("a0") = operation;
    register uintptr_t a1 __asm__("a1") = argument;
    __asm__ volatile(".balign 16; .option push; .option norvc; slli x0, x0, 31; ebreak; srai x0, x0, 7; .option pop"
                     : "+r"(a0)
                     : "r"(a1)
                     : "memory");
}

static uint64_t instructions(void) {
    uint32_t high, low, again;
    do {
        __asm__ volatile("rdinstreth %0; rdinstret %1; rdinstreth %2" : "=r"(high), "=r"(low), "=r"(again));
    } while (high != again);
    return (uint64_t)high << 32 | low;
}

/* The compiler calls it to copy a struct. */
void *memcpy(void *to, const void *from, size_t count) {
    while (count--) ((char *)to)[count] = ((const char *)from)[count];
    return to;
}

void reset(void) {
    uint32_t *top;
    __asm__ volatile("csrw mtvec, %1; mv %0, sp" : "=r"(top) : "r"(fault));
    run_main(top);
}
