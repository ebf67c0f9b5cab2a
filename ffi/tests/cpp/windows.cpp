// The C++ header compiles after <windows.h>, which makes macros of some everyday words.

// GCC's standard library undefines two of those macros, and cannot be read with them, so it comes first.
#include <algorithm>
#include <chrono>
#include <cmath>
#include <exception>
#include <functional>
#include <iterator>
#include <limits>
#include <memory>
#include <numeric>
#include <optional>
#include <string>
#include <vector>

#ifdef _WIN32
#include <windows.h>
#else
#define near
#define far
#define small char
#define interface struct
#endif

// MinGW leaves these two out.
#ifndef min
#define min(a, b) ((a) < (b) ? (a) : (b))
#define max(a, b) ((a) > (b) ? (a) : (b))
#endif

#include <maxcover.hpp>

int main() {
    maxcover::Builder site;
    site.group({site.add_item(1, 2), site.add_item(1, 3)}, 0, 1);
    maxcover::Workspace workspace;
    return maxcover::solve(site.problem(), workspace)->value == 3 ? 0 : 1;
}
