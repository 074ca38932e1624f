// Every kind of input arrives in row-major order, or is refused.
#include "support.hpp"

#include <Eigen/Core>
#include <array>
#include <list>
#include <set>
#include <valarray>

template <class Range>
static Vector as_returns(const Range &range) {
    Problem problem(3);
    problem.set_returns(range);
    return problem.returns();
}

TEST_CASE("standard ranges") {
    const Vector expected{1, 2, 3};
    const double plain[] = {1, 2, 3};
    CHECK(as_returns(expected) == expected);
    CHECK(as_returns(plain) == expected);
    CHECK(as_returns(std::array<double, 3>{1, 2, 3}) == expected);
    CHECK(as_returns(std::valarray<double>{1, 2, 3}) == expected);
    CHECK(as_returns(std::vector<float>{1, 2, 3}) == expected);
    CHECK(as_returns(std::list<int>{1, 2, 3}) == expected);

    Problem problem(2);
    problem.set_returns({plain + 1, 2});
    CHECK(problem.returns() == Vector{2, 3});
}

TEST_CASE("Eigen vectors, views with strides, and expressions") {
    Eigen::MatrixXd m(3, 3);
    m << 1, 2, 3, 4, 5, 6, 7, 8, 9;
    CHECK(as_returns(Eigen::Vector3d(1, 2, 3)) == Vector{1, 2, 3});
    CHECK(as_returns(Eigen::RowVector3f(1, 2, 3)) == Vector{1, 2, 3});
    CHECK(as_returns(m.col(1)) == Vector{2, 5, 8});
    CHECK(as_returns(m.row(1)) == Vector{4, 5, 6});
    CHECK(as_returns(m.diagonal()) == Vector{1, 5, 9});
    CHECK(as_returns(m.col(0).reverse()) == Vector{7, 4, 1});
    CHECK(as_returns(m.col(0).array() + 1) == Vector{2, 5, 8});
    CHECK(as_returns(m * Eigen::Vector3d::Ones()) == Vector{6, 15, 24});
    CHECK(as_returns(m.colwise().mean()) == Vector{4, 5, 6});
}

TEST_CASE("Eigen matrices of either storage order") {
    using RowMajor = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
    Eigen::MatrixXd loadings(3, 2);
    loadings << 1, 2, 3, 4, 5, 6;
    RowMajor wider = RowMajor::Zero(3, 5);
    wider.leftCols(2) = loadings;
    const Eigen::MatrixXd flipped = loadings.transpose();
    const Eigen::Matrix2d factors = Eigen::Vector2d(1, 2).asDiagonal();
    const Eigen::Matrix3d product = loadings * factors * loadings.transpose();

    const auto check = [&](const auto &given) {
        Problem problem(3);
        problem.set_factor_model(given, factors, Eigen::Vector3d::Zero());
        check_close(problem.covariance(), Vector(product.data(), product.data() + 9));
    };
    check(loadings);
    check(RowMajor(loadings));
    check(wider.leftCols(2));
    check(flipped.transpose());
    CHECK_REFUSED(check(flipped), "loadings has 2 x 3 entries, but needs 3 x 2");

    Problem problem(2);
    problem.estimate_from_returns(loadings);
    check_close(problem.returns(), {3, 4});
    CHECK_REFUSED(problem.estimate_from_returns(flipped), "2 x 3");
    CHECK_REFUSED(problem.estimate_from_returns(Eigen::Vector4d::Ones()), "4 x 1");
}

TEST_CASE("lengths that the C functions cannot see are checked") {
    Problem problem(2);
    CHECK_REFUSED(problem.set_asset_bounds({0, 0}, {1}), "max_weight has 1 entries, but needs 2");
    CHECK_REFUSED(problem.set_trading_costs({0, 0}, {}), "sell has 0");
    CHECK_REFUSED(problem.set_factor_model({1, 2, 3}, {1}, {1, 1}), "loadings");
    CHECK_REFUSED(problem.set_factor_model({1, 2, 3, 4}, {1}, {1, 1}), "factor_covariance");
    CHECK_REFUSED(problem.set_factor_model({1, 2}, {1}, {1}), "specific_variance");
    CHECK_REFUSED(problem.estimate_from_prices({1, 2, 3, 4, 5}), "prices");
}

TEST_CASE("indices of any integer type") {
    Problem problem = four_assets();
    const int first = 0;
    problem.exclude({});
    problem.exclude({first});
    problem.exclude(std::set<unsigned>{1});
    problem.exclude(Eigen::Vector2i(1, 3));
    check_close(problem.solve(1)[0].weights(), {0, 0, 1, 0});
    CHECK_REFUSED(problem.require(std::vector<long>{-1}), "no asset -1");
}
