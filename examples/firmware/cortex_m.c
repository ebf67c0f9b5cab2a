/* Start-up code, output through semihosting, and the measurement of stack and flash. It uses no heap and no stdio. */
#include <stdint.h>
#include <string.h>

#include "board.h"

/* From cortex_m.ld. */
extern char data_image[], data_start[], data_end[], bss_start[], bss_end[], library_start[], library_end[];
extern uint32_t stack_bottom[], stack_top[];

int main(void);
void reset(void);

enum { WRITE_STRING = 0x04, EXIT = 0x18, EXIT_SUCCEEDED = 0x20026, EXIT_FAILED = 0x20023 };
static const uint32_t PAINT = 0x5ca1ab1e;

static void semihost(uint32_t operation, uintptr_t argument) {
    register uint32_t r0 __asm__("r0") = operation;
    register uintptr_t r1 __asm__("r1") = argument;
    __asm__ volatile("bkpt 0xab" : "+r"(r0) : "r"(r1) : "memory");
}

void board_print(const char *text) { semihost(WRITE_STRING, (uintptr_t)text); }

void board_print_number(unsigned long long number) {
    char text[22], *at = text + sizeof text;
    *--at = '\0';
    do {
        *--at = (char)('0' + number % 10);
        number /= 10;
    } while (number);
    *--at = ' ';
    board_print(at);
}

/* A panic in the library ends here too. */
static void fault(void) {
    board_print("fault\n");
    semihost(EXIT, EXIT_FAILED);
}

void reset(void) {
#ifdef __ARM_FP
    *(volatile uint32_t *)0xe000ed88 |= 0xfu << 20; /* turn on the FPU */
    __asm__ volatile("dsb; isb");
#endif
    memcpy(data_start, data_image, (size_t)(data_end - data_start));
    memset(bss_start, 0, (size_t)(bss_end - bss_start));

    /* Paint the free stack. The lowest word that has changed afterwards marks the deepest call. */
    uint32_t *top;
    __asm__ volatile("mov %0, sp" : "=r"(top));
    volatile uint32_t *word = stack_bottom;
    while (word < top) *word++ = PAINT;
    const int failed = main();
    for (word = stack_bottom; word < top && *word == PAINT;) word++;

    board_print("peak stack:");
    board_print_number((uintptr_t)top - (uintptr_t)word);
    board_print("\nflash:");
    board_print_number((uintptr_t)(library_end - library_start));
    board_print("\n");
    semihost(EXIT, failed ? EXIT_FAILED : EXIT_SUCCEEDED);
}

static const struct {
    uint32_t *stack;
    void (*handlers[3])(void);
} vectors __attribute__((section(".vectors"), used)) = {stack_top, {reset, fault, fault}};
