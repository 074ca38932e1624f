#include "options.hpp"

#include "vocabulary.hpp"

#include <algorithm>

namespace addin {
namespace {

// Excel does not answer while a function runs. These seconds come on top of any search_time.
constexpr double default_time_limit = 10;

void set_option(const Problem &problem, const char *name, const Cell &value) {
    if (value.is_text()) {
        problem.call(tbf_problem_set_option_string, name, value.key().c_str());
    } else if (value.is_boolean()) {
        problem.call(tbf_problem_set_option_int, name, int64_t{value.flag() ? 1 : 0});
    } else {
        problem.call(tbf_problem_set_option_double, name, value.number());
    }
}

} // namespace

Options::Options(const Argument &argument) {
    Range range = argument.optional_range();
    if (range.size() == 0) return;
    if (range.rows() == 1 || range.columns() == 1) {
        if (range.size() % 2 == 1) range[range.size() - 1].refuse("each name needs a value");
        for (size_t i = 0; i < range.size(); i += 2) add(range[i], range[i + 1]);
        return;
    }
    const bool across = range.rows() == 2 && (range.columns() > 2 || !range.at(1, 0).is_text());
    if (across) range = range.transposed();
    if (range.columns() != 2) range.refuse("two columns are needed: names, then values");
    const bool heading = range[1].is_text() && range[1].key() == "value";
    for (size_t i = heading ? 1 : 0; i < range.rows(); i++) add(range.at(i, 0), range.at(i, 1));
}

void Options::add(const Cell &name, const Cell &value) {
    if (name.is_empty() && value.is_empty()) return;
    if (!name.is_text()) name.refuse("the name of an option is needed");
    if (value.is_empty() || value.is_error()) value.refuse(name.name() + " needs a value");
    const auto [entry, fresh] = entries_.emplace(name.key(), Entry{name, value});
    if (!fresh) name.refuse("so is " + entry->second.name.address());
}

std::optional<Cell> Options::find(const std::string &name) const {
    const auto entry = entries_.find(name);
    return entry == entries_.end() ? std::nullopt : std::optional(entry->second.value);
}

double Options::number(const std::string &name, double if_omitted) const {
    const auto value = find(name);
    return value ? value->number() : if_omitted;
}

size_t Options::count(const std::string &name, size_t if_omitted) const {
    const auto value = find(name);
    return value ? value->count() : if_omitted;
}

void Options::refuse_if_given(const std::string &name, const std::string &reason) const {
    const auto entry = entries_.find(name);
    if (entry != entries_.end()) entry->second.name.refuse(reason);
}

void Options::apply(const Problem &problem) const {
    const double search_time = std::max(0.0, number("search_time", 0));
    problem.call(tbf_problem_set_option_double, "time_limit", search_time + default_time_limit);
    const auto own = joined(history_options, account_options, asset_rules, portfolio_rules);
    for (const auto &[name, entry] : entries_) {
        if (is_among(own, name)) continue;
        try {
            set_option(problem, name.c_str(), entry.value);
        } catch (const Failure &failure) {
            std::string cause = failure.what();
            if (cause.rfind("unknown option", 0) == 0) cause += "; or " + listed(own);
            entry.name.refuse(cause);
        }
    }
}

} // namespace addin
