// The options argument: names with values.
#pragma once

#include "problem.hpp"

namespace addin {

class Options {
public:
    // Takes two columns, two rows, or one row in which names and values alternate.
    explicit Options(const Argument &argument);

    [[nodiscard]] std::optional<Cell> find(const std::string &name) const;
    [[nodiscard]] double number(const std::string &name, double if_omitted) const;
    [[nodiscard]] size_t count(const std::string &name, size_t if_omitted) const;
    void refuse_if_given(const std::string &name, const std::string &reason) const;

    // Sets the default time limit, then every option that is the library's and not the add-in's.
    void apply(const Problem &problem) const;

private:
    void add(const Cell &name, const Cell &value);

    struct Entry {
        Cell name, value;
    };
    std::map<std::string, Entry> entries_;
};

} // namespace addin
