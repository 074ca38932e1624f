#include "problem.hpp"

namespace addin {
namespace {

int32_t stop_on_escape(const tbf_progress * /*progress*/, void * /*user_data*/) {
    return xl::break_pending() ? 1 : 0;
}

} // namespace

Problem::Problem(Names assets) : assets_(std::move(assets)) {
    tbf_problem *created = nullptr;
    const tbf_status status = tbf_problem_new(assets_.size(), &created);
    if (status == TBF_OUT_OF_MEMORY) throw std::bad_alloc();
    if (status != TBF_OK) {
        throw Failure("a problem takes 1 to 1,000,000 assets, not " +
                      std::to_string(assets_.size()));
    }
    handle_.reset(created);

    // Unnamed assets are named too, so that the library's messages count from 1.
    std::vector<std::string> names(assets_.size());
    std::vector<const char *> pointers(assets_.size());
    for (size_t i = 0; i < names.size(); i++) {
        names[i] = assets_[i];
        pointers[i] = names[i].c_str();
    }
    set(tbf_problem_set_asset_names, pointers);
    call(tbf_problem_set_progress_callback, stop_on_escape, nullptr);
}

void Problem::check(tbf_status status) const {
    if (status == TBF_OK) return;
    if (status == TBF_OUT_OF_MEMORY) throw std::bad_alloc();
    const std::string message = tbf_problem_error(handle_.get());
    if (status == TBF_INFEASIBLE) throw Failure("infeasible: " + message, xl::Error::Num);
    throw Failure(message);
}

} // namespace addin
