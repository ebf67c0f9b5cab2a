//! Piva's reduction of coverage to knapsack with conflicts.
