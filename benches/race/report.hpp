// Markdown tables, and the statistics in them.
#pragma once

#include <algorithm>
#include <cstdio>
#include <string>
#include <vector>

using Row = std::vector<std::string>;

inline void print_row(const Row& row) {
    for (const std::string& cell : row) std::printf("| %s ", cell.c_str());
    std::puts("|");
    std::fflush(stdout);
}

/// The first column is aligned to the left, and the others to the right.
inline void print_header(const Row& row) {
    print_row(row);
    std::printf("|---");
    for (std::size_t column = 1; column < row.size(); ++column) std::printf("|--:");
    std::puts("|");
}

/// A number in a format of printf's.
inline std::string text(const char* format, double number) {
    char buffer[64];
    std::snprintf(buffer, sizeof buffer, format, number);
    return buffer;
}

/// A positive number with two digits, or all that come before the point.
inline std::string brief(double number) { return text(number < 1 ? "%.2f" : number < 10 ? "%.1f" : "%.0f", number); }

inline double median(std::vector<double> numbers) {
    std::sort(numbers.begin(), numbers.end());
    return (numbers[(numbers.size() - 1) / 2] + numbers[numbers.size() / 2]) / 2;
}
