/* What the examples need from the machine: cortex_m.c and riscv.c provide it on the emulated boards, host.c on a desktop. */
#ifndef BOARD_H
#define BOARD_H

#include <stddef.h>

void board_print(const char *text);

/* Prints a number in decimal, after a space. It doubles decimal digits, because a board may have no 64-bit division. */
static inline void board_print_number(unsigned long long number) {
    char text[22], *end = text + sizeof text - 1, *first = end - 1;
    *end = '\0';
    *first = '0';
    for (int bits = 64; bits > 0; bits--, number <<= 1) {
        int carry = (int)(number >> 63);
        for (char *digit = end; digit-- > first;) {
            const int doubled = 2 * (*digit - '0') + carry;
            carry = doubled > 9;
            *digit = (char)('0' + doubled - 10 * carry);
        }
        if (carry) *--first = '1';
    }
    *--first = ' ';
    board_print(first);
}

static inline void board_print_line(const char *label, unsigned long long number) {
    board_print(label);
    board_print_number(number);
    board_print("\n");
}

#endif
