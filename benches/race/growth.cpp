// Times the first good answer as problems grow tenfold, beside the baseline's lazy greedy.
#include "greedy.hpp"
#include "modes.hpp"
#include "networks.hpp"
#include "report.hpp"
#include "scenes.hpp"
#include "solve.hpp"

namespace {

constexpr Number fewest_offers = 100'000;
constexpr int runs = 3;
/// Two greedy selections differ by their ties, so an answer is good at this share of the baseline's.
constexpr double good_share = 0.99;

Instance scene_of(Number offers, Worth worth, Number seed) {
    constexpr int range = 19;
    constexpr Number offers_of_a_viewpoint = 250;
    return make_scene({static_cast<Id>(offers / offers_of_a_viewpoint), range, worth}, seed);
}

Instance network_of(Number offers, bool is_graded, Number seed) {
    constexpr Id loops_in_a_hundred = 55;
    constexpr Number offers_of_a_node = 4;
    return make_network({static_cast<Id>(offers / offers_of_a_node), loops_in_a_hundred, is_graded}, seed);
}

void time_first_answer(const Instance& instance, const Settings& settings) {
    if (!settings.wants(instance)) return;
    std::vector<double> greedy_times, times;
    bool is_good = true;
    for (int run = 0; run < runs; ++run) {
        const Stopwatch stopwatch;
        const Ids greedy = lazy_greedy(instance);
        greedy_times.push_back(stopwatch.ms());

        Stop stop = Stop::at_deadline(settings.limit_ms);
        stop.mark = good_share * objective(instance, add_up(instance, greedy));
        const Outcome outcome = solve(instance, stop);
        times.push_back(outcome.ms);
        is_good = is_good && outcome.objective >= stop.mark;
    }
    const double offers = static_cast<double>(instance.elements.size());
    const std::string above = is_good ? "" : "> ";
    print_row({instance.name, text("%.0f", offers), brief(median(greedy_times)), above + brief(median(times)),
               above + brief(1e6 * median(times) / offers)});
}

}  // namespace

void time_first_answers(const Settings& settings) {
    print_header({"problem", "offers", "lazy greedy, ms", "maxcover, ms", "for each offer, ns"});
    const auto grow = [&](auto make, auto kind) {
        for (Number offers = fewest_offers; offers <= settings.most_offers; offers *= 10) {
            time_first_answer(make(offers, kind, settings.seed), settings);
        }
    };
    for (const Worth worth : {Worth::unit, Worth::weighted, Worth::graded}) grow(scene_of, worth);
    for (const bool is_graded : {false, true}) grow(network_of, is_graded);
}
