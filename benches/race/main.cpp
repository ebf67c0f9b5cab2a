// The benchmarks of deadlines and replanning. docs/deadlines.md has the commands, and says how to read the tables.
#include <charconv>
#include <cstdio>
#include <map>
#include <stdexcept>

#include "modes.hpp"

namespace {

constexpr const char* usage = R"(Usage: race MODE [OPTION VALUE]...

Modes:
  deadlines   maxcover's lead over a greedy and local search, at each deadline
  growth      the time to the first answer, as problems grow
  replanning  how much sooner a warm solve is than a cold one, after a change
  cycles      cycles of 20 ms that pass their answer on, against one long solve
  hints       the work of a proof with a hint, over that with none

Options:
  --seed N      of the problems (1)
  --limit MS    the longest that a search runs (1000); hints is limited by work instead
  --trials N    changes for replanning, and problems of each shape for hints (20)
  --offers N    the largest size for growth (10000000)
  --only TEXT   run only the problems with this in their name
  --csv FILE    where deadlines writes its traces, for plot.py
)";

const std::map<std::string, void (*)(const Settings&)> modes{
    {"deadlines", race_to_deadlines}, {"growth", time_first_answers}, {"replanning", replan_after_changes},
    {"cycles", replan_in_cycles},     {"hints", prove_with_hints},
};

Id positive_number(const std::string& option, const std::string& value) {
    Id number = 0;
    const char* end = value.data() + value.size();
    if (std::from_chars(value.data(), end, number).ptr != end || number == 0) {
        throw std::runtime_error(option + " takes a positive whole number, not '" + value + "'");
    }
    return number;
}

void set_option(Settings& settings, const std::string& option, const std::string& value) {
    if (option == "--seed") {
        settings.seed = positive_number(option, value);
    } else if (option == "--limit") {
        settings.limit_ms = positive_number(option, value);
    } else if (option == "--trials") {
        settings.trials = positive_number(option, value);
    } else if (option == "--offers") {
        settings.most_offers = positive_number(option, value);
    } else if (option == "--only") {
        settings.only = value;
    } else if (option == "--csv") {
        settings.csv_path = value;
    } else {
        throw std::runtime_error("there is no option " + option);
    }
}

}  // namespace

int main(int count, char** arguments) try {
    const bool has_whole_pairs = count % 2 == 0;
    if (count < 2 || !has_whole_pairs || modes.count(arguments[1]) == 0) {
        std::fputs(usage, stderr);
        return 2;
    }
    Settings settings;
    for (int at = 2; at < count; at += 2) set_option(settings, arguments[at], arguments[at + 1]);
    modes.at(arguments[1])(settings);
} catch (const std::exception& error) {
    std::fprintf(stderr, "race: %s\n", error.what());
    return 1;
}
