#include <stdio.h>

#include "board.h"

void board_print(const char *text) { fputs(text, stdout); }

void board_print_number(unsigned long long number) { printf(" %llu", number); }
