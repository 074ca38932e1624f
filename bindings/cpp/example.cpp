// Traces a frontier of two holdings out of four. The market is synthetic.
//
//     c++ -std=c++17 example.cpp $(pkg-config --cflags --libs tabufolio)
#include <cstdio>
#include <tabufolio.hpp>

int main() try {
    tabufolio::Problem problem(4);
    problem.set_returns({0.08, 0.05, 0.11, 0.07});
    problem.set_covariance({
        0.040, 0.002, 0.020, 0.010, //
        0.002, 0.010, 0.000, 0.004, //
        0.020, 0.000, 0.090, 0.015, //
        0.010, 0.004, 0.015, 0.030, //
    });
    problem.set_cardinality(2, 2);
    problem.set_bounds(0.10, 1.0);

    for (const tabufolio::Point &point : problem.solve_frontier({0.1, 0.5, 0.9})) {
        std::printf("lambda %.1f:", point.value("level"));
        for (const double weight : point.weights()) std::printf(" %.4f", weight);
        std::printf("\n");
    }
} catch (const tabufolio::Error &error) {
    std::fprintf(stderr, "%s: %s\n", tabufolio::status_name(error.status()), error.what());
    return 1;
}
