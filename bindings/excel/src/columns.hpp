// Tables whose columns go by their headings: the assets and the limits.
#pragma once

#include <set>

#include "shapes.hpp"

namespace addin {

// The columns of a table by their headings, and which of them were asked for.
class Columns {
public:
    explicit Columns(const Range &table);

    std::optional<Range> take(const std::string &heading);
    // A misspelt heading must not drop a constraint in silence.
    void refuse_others(const std::string &reason) const;

private:
    struct Column {
        size_t index;
        bool taken;
    };
    Range table_;
    std::map<std::string, Column> columns_;
};

// The assets argument. If it names its assets, it may leave some out.
class AssetTable {
public:
    // `limited` are the headings that a group or a linear limit uses, and `benchmarks` those that
    // a risk limit uses.
    struct Uses {
        std::set<std::string> limited, benchmarks;
        bool account = false;
    };

    AssetTable(const Range &table, const Names &assets, Uses uses);

    Columns &columns() { return columns_; }
    // The column of a rule on shorts or trades, if it has any rows. A column that a limit uses is
    // that limit's alone, because workbooks have scores under such headings as "impact".
    std::optional<Range> take_rule(const std::string &heading);
    void refuse_unused_columns() const;

    // A limit on a column would miss an asset that the table leaves out.
    void require_every_asset() const;

    // An asset that is left out has 0.
    [[nodiscard]] std::vector<double> numbers(const std::optional<Range> &column) const;
    // An asset that is left out, or whose cell is empty, has its entry of `common`.
    [[nodiscard]] std::vector<double> numbers_over(std::vector<double> common,
                                                   const std::optional<Range> &column) const;

    // The assets whose cell is not empty and passes the test.
    template <class Test>
    [[nodiscard]] std::vector<size_t> members(const Range &column, Test test) const {
        std::vector<size_t> found;
        for (size_t i = 0; i < order_.size(); i++) {
            if (!column[i].is_empty() && test(column[i])) found.push_back(order_[i]);
        }
        return found;
    }

private:
    const Names &assets_;
    Uses uses_;
    bool only_names_; // whether the first column holds names and nothing else
    Range body_;
    Columns columns_;
    std::optional<Range> labels_;
    std::vector<size_t> order_;
};

} // namespace addin
