/* What main.c needs from the machine. cortex_m.c provides it on the emulated board, and host.c on a desktop. */
#ifndef BOARD_H
#define BOARD_H

void board_print(const char *text);

/* Prints a number in decimal, after a space. */
void board_print_number(unsigned long long number);

#endif
