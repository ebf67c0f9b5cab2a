// Random numbers that are the same with every standard library, which its distributions are not.
#pragma once

#include <numeric>
#include <random>
#include <utility>

#include "instance.hpp"

class Random {
public:
    explicit Random(Number seed) : engine_(seed) {}

    Id below(std::size_t end) { return static_cast<Id>(engine_() % end); }
    Id between(Id least, Id most) { return least + below(most - least + 1); }
    bool one_in(Id count) { return below(count) == 0; }
    Id pick(const Ids& ids) { return ids[below(ids.size())]; }

    Ids permutation(Id count) {
        Ids ids(count);
        std::iota(ids.begin(), ids.end(), 0);
        for (Id left = count; left > 1; --left) std::swap(ids[left - 1], ids[below(left)]);
        return ids;
    }

private:
    std::mt19937_64 engine_;
};
