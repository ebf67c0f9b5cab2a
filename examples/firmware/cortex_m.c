/* Start-up code for QEMU's micro:bit, which has a Cortex-M0, and for its MPS2, which has a Cortex-M4. */
#include <string.h>

#include "emulator.h"

#define REGISTER(address) (*(volatile uint32_t *)(address))

/* From cortex_m.ld. */
extern char data_image[], data_start[], data_end[], bss_start[], bss_end[];

void reset(void);

static void semihost(uint32_t operation, uintptr_t argument) {
    register uint32_t r0 __asm__("r0") = operation;
    register uintptr_t r1 __asm__("r1") = argument;
    __asm__ volatile("bkpt 0xab" : "+r"(r0) : "r"(r1) : "memory");
}

/* An instruction takes a nanosecond of QEMU's time, so a timer counts them. */
#if __ARM_ARCH == 6
enum { TIMER_START = 0x40008000, TIMER_CAPTURE = 0x40008040, TIMER_BITS = 0x40008508, TIMER_PRESCALER = 0x40008510 };
enum { TIMER_CAPTURED = 0x40008540 };

static void start_timer(void) {
    REGISTER(TIMER_BITS) = 3;      /* 32 bits */
    REGISTER(TIMER_PRESCALER) = 4; /* 1 MHz */
    REGISTER(TIMER_START) = 1;
}

static uint64_t instructions(void) {
    REGISTER(TIMER_CAPTURE) = 1;
    return UINT64_C(1000) * REGISTER(TIMER_CAPTURED);
}
#else
enum { TIMER_CONTROL = 0x40000000, TIMER_VALUE = 0x40000004, TIMER_RELOAD = 0x40000008 };

static void start_timer(void) {
    REGISTER(TIMER_RELOAD) = UINT32_MAX;
    REGISTER(TIMER_CONTROL) = 1; /* it falls at 25 MHz */
}

static uint64_t instructions(void) { return UINT64_C(40) * (UINT32_MAX - REGISTER(TIMER_VALUE)); }
#endif

void reset(void) {
#ifdef __ARM_FP
    REGISTER(0xe000ed88) |= 0xfu << 20; /* turn on the FPU */
    __asm__ volatile("dsb; isb");
#endif
    memcpy(data_start, data_image, (size_t)(data_end - data_start));
    memset(bss_start, 0, (size_t)(bss_end - bss_start));
    start_timer();
    uint32_t *top;
    __asm__ volatile("mov %0, sp" : "=r"(top));
    run_main(top);
}

static const struct {
    uint32_t *stack;
    void (*handlers[3])(void);
} vectors __attribute__((section(".vectors"), used)) = {stack_top, {reset, fault, fault}};
