/* What the emulated boards share: output through semihosting, and a run of main() that measures it. No heap, no stdio. */
#include <stdint.h>

#include "board.h"

/* From the linker script. */
extern char library_start[], library_end[];
extern uint32_t stack_bottom[], stack_top[];

/* From the board's file. QEMU's option -icount makes the count of instructions exact. */
static void semihost(uint32_t operation, uintptr_t argument);
static uint64_t instructions(void);

int main(void);

enum { WRITE_STRING = 0x04, EXIT = 0x18, EXIT_SUCCEEDED = 0x20026, EXIT_FAILED = 0x20023 };
static const uint32_t PAINT = 0x5ca1ab1e;

void board_print(const char *text) { semihost(WRITE_STRING, (uintptr_t)text); }

/* A panic in the library ends here too. RISC-V wants its handler aligned. */
__attribute__((aligned(4))) static void fault(void) {
    board_print("fault\n");
    semihost(EXIT, EXIT_FAILED);
}

/* `top` is the caller's stack pointer, so this must take no frame of its own. */
__attribute__((always_inline)) static inline void run_main(uint32_t *top) {
    /* Paint the free stack. The lowest word that has changed afterwards marks the deepest call. */
    volatile uint32_t *word = stack_bottom;
    while (word < top) *word++ = PAINT;
    const uint64_t start = instructions();
    const int failed = main();
    const uint64_t count = instructions() - start;
    for (word = stack_bottom; word < top && *word == PAINT;) word++;

    board_print_line("instructions:", count);
    board_print_line("peak stack:", (uintptr_t)top - (uintptr_t)word);
    board_print_line("flash:", (uintptr_t)(library_end - library_start));
    semihost(EXIT, failed ? EXIT_FAILED : EXIT_SUCCEEDED);
}
