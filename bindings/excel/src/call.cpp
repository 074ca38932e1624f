#include "call.hpp"

namespace addin {
namespace {

xl::Oper *show_failure(xl::Error error, const char *cause) noexcept {
    try {
        auto shown = std::make_unique<Spill>(1, 2);
        shown->set(0, 0, error);
        shown->set(0, 1, cause);
        return Spill::hand_over(std::move(shown));
    } catch (...) {
        return nullptr; // which Excel shows as #NUM!
    }
}

} // namespace

Call::Call(const catalogue::Function &function, std::initializer_list<Given> given) {
    size_t position = 0;
    for (const Given value : given) {
        const char *name = function.parameters.at(position++).name;
        arguments_.try_emplace(name, name, value);
    }
}

xl::Oper *respond(const catalogue::Function &function, Answer (*body)(const Call &),
                  std::initializer_list<Given> given) noexcept {
    if (function.slow && xl::in_function_wizard()) {
        return show_failure(xl::Error::NA, "not calculated while the function wizard is open");
    }
    try {
        return Spill::hand_over(body(Call(function, given)));
    } catch (const Postponed &) {
        return nullptr;
    } catch (const Failure &failure) {
        return show_failure(failure.error, failure.what());
    } catch (const std::bad_alloc &) {
        return show_failure(xl::Error::Num, "out of memory");
    } catch (const std::exception &other) {
        return show_failure(xl::Error::Value, other.what());
    }
}

} // namespace addin
