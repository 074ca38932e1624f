#include "panel.hpp"

#include <cmath>
#include <limits>

#include "quotes.hpp"

namespace addin {
namespace {

// To a function, a date is a number like any other. Years, 202001 and Excel's own dates since 1905
// are all at least this.
constexpr double least_date = 1900;
constexpr const char *digit_characters = "0123456789";

size_t digits_in(const std::string &text) {
    const auto is_digit = [](char c) { return c >= '0' && c <= '9'; };
    return static_cast<size_t>(std::count_if(text.begin(), text.end(), is_digit));
}

// A number that sorts as the date does: its own, or the digits of text such as "2020-12-31".
std::optional<double> date_value(const Cell &cell) {
    if (cell.is_number()) return cell.number();
    if (!cell.is_text()) return std::nullopt;
    const std::string text = cell.name();
    if (digits_in(text.substr(0, 4)) < 4 || digits_in(text) > 14) return std::nullopt;
    if (text.find_first_not_of(std::string(digit_characters) + "-/.: T") != std::string::npos) {
        return std::nullopt;
    }
    // Each field takes at least two places, so that 2020/9/30 comes before 2020/10/1.
    double value = 0;
    for (size_t start = 0; start < text.size();) {
        const size_t end = std::min(text.find_first_not_of(digit_characters, start), text.size());
        if (end - start == 1) value *= 10;
        for (size_t i = start; i < end; i++) value = 10 * value + (text[i] - '0');
        start = end + 1;
    }
    return value;
}

// The dates that can be read, and how they run.
struct Timeline {
    explicit Timeline(const Range &range) {
        for (size_t i = 0; i < range.size(); i++) {
            if (const auto value = date_value(range[i])) dates.emplace_back(*value, range[i]);
        }
        for (size_t i = 0; i < dates.size(); i++) {
            const double step = i == 0 ? 0 : dates[i].first - dates[i - 1].first;
            rises += step > 0 ? 1 : 0;
            falls += step < 0 ? 1 : 0;
            by_one = by_one && (i == 0 || std::abs(step) == 1);
            least = std::min(least, dates[i].first);
        }
    }

    // One date in ten may be out of place, and is then reported as that.
    [[nodiscard]] bool is_ordered() const {
        return dates.size() > 1 && 10 * std::max(rises, falls) >= 9 * (dates.size() - 1);
    }

    void check_order() const {
        for (size_t i = 1; i < dates.size(); i++) {
            const double step = dates[i].first - dates[i - 1].first;
            if ((falls > rises ? -step : step) <= 0) {
                dates[i].second.refuse("as a date, it is repeated or out of order");
            }
        }
    }

    std::vector<std::pair<double, Cell>> dates;
    size_t rises = 0, falls = 0;
    bool by_one = true;
    double least = std::numeric_limits<double>::infinity();
};

bool heads_dates(const Cell &corner) {
    constexpr const char *words[] = {"date", "time", "period", "day", "week", "month", "year"};
    const auto starts = [&](const char *word) { return corner.key().rfind(word, 0) == 0; };
    return corner.is_empty() ||
           (corner.is_text() && std::any_of(std::begin(words), std::end(words), starts));
}

bool heads_scenarios(const Cell &corner) { return corner.is_text() && corner.key() == "scenario"; }

// Whether `cells` label the periods. `announced` means that their heading says so.
bool are_dates(const Range &cells, bool announced, bool prices) {
    const size_t filled = cells.size() - cells.count(&Cell::is_empty);
    if (filled == 0) return false;
    if (cells.count(&Cell::is_label) == filled) return true;
    if (cells.count(&Cell::is_number) != filled) return false;
    const Timeline timeline(cells);
    if ((announced || !prices) && timeline.least >= least_date) return true;
    const bool whole = cells.count(&Cell::is_whole) == filled;
    const bool numbered = timeline.by_one && timeline.least <= 1 && filled > 2;
    return timeline.is_ordered() &&
           (announced || (whole && (timeline.least >= least_date || numbered)));
}

// Whether dates run along the top, and names down the side.
bool has_assets_in_rows(const Range &range) {
    const Range top = range.row(0).skip(0, 1);
    const Range side = range.column(0).skip(1, 0);
    const Timeline timeline(top);
    if (timeline.dates.size() < top.size() || !timeline.is_ordered() ||
        timeline.least < least_date) {
        return false;
    }
    // The reverse is possible too: numeric tickers in order above dates such as "Jan-20".
    if (!side.all(&Cell::is_label)) return false;
    for (size_t i = 0; i < side.size(); i++) {
        if (digits_in(side[i].name()) < 2) return true;
    }
    return false;
}

bool has_heading(const Range &range) {
    const Cell corner = range[0];
    const Range rest = range.row(0).skip(0, range.columns() > 1 ? 1 : 0);
    if (rest.mostly(&Cell::is_label)) return true;
    // Numeric tickers, after a corner that is neither a value nor a date.
    const bool word = corner.is_label() && digits_in(corner.name()) == 0;
    const Range side = range.column(0).skip(1, 0);
    const bool dated = Timeline(side).is_ordered() || side.all(&Cell::is_label);
    return (word || corner.is_empty()) && dated &&
           rest.count(&Cell::is_whole) + rest.count(&Cell::is_text) == rest.size();
}

// A first row such as "Boom, 5, 8, 12" is a scenario, though in a history it would be tickers.
bool has_scenario_heading(const Range &range) {
    const Range top = range.row(0);
    for (size_t i = 0; i < top.size(); i++) {
        if (heads_probabilities(top[i])) return true;
    }
    if (top.skip(0, top.size() > 1 ? 1 : 0).mostly(&Cell::is_label)) return true;
    return has_heading(range) && (heads_dates(top[0]) || heads_scenarios(top[0]));
}

// Whether the first column labels the rows, below `above` rows of headings.
bool has_row_labels(const Range &table, size_t above, Panel::Content content) {
    if (content == Panel::Content::Scenarios && above == 1) {
        if (heads_scenarios(table[0])) return true;
        if (heads_probabilities(table[0])) return false;
    }
    return are_dates(table.column(0).skip(above, 0), above == 1 && heads_dates(table[0]),
                     content == Panel::Content::Prices);
}

} // namespace

bool heads_probabilities(const Cell &heading) {
    return heading.is_text() &&
           (heading.key() == "probability" || heading.key() == "probabilities");
}

Panel::Panel(const Range &range, const Options &options, Content content) : body(range) {
    const auto dates = options.find("dates");
    const auto assets_in = options.find("assets_in");
    const bool in_rows =
        assets_in ? assets_in->choice({"columns", "rows"}) == "rows" : has_assets_in_rows(range);
    const Range table = in_rows ? range.transposed() : range;
    const bool headed =
        content == Content::Scenarios ? has_scenario_heading(table) : has_heading(table);
    const size_t above = headed ? 1 : 0;
    const bool labelled = dates ? dates->flag() : has_row_labels(table, above, content);
    const size_t left = labelled ? 1 : 0;
    body = table.skip(above, left);
    if (body.size() == 0) range.refuse("there are no numbers besides the labels");

    // Scenarios have no order, and a resampled history repeats its dates.
    if (labelled && content != Content::Scenarios) {
        const Timeline timeline(table.column(0).skip(above, 0));
        timeline.check_order();
        newest_first = timeline.falls > timeline.rises;
    }
    if (headed) {
        headings = table.row(0).skip(0, left);
        refuse_quote_fields(*headings);
    }
}

Units::Units(const Options &options) {
    const auto data = options.find("data");
    if (!data) return;
    const std::string kind = data->choice({"returns", "percent", "prices"});
    stated = true;
    prices = kind == "prices";
    divisor = kind == "percent" ? 100 : 1;
}

bool Units::mistakes_prices(const std::vector<double> &values) const {
    const auto plausible = [](double value) { return value <= 1; };
    return !stated && std::none_of(values.begin(), values.end(), plausible);
}

} // namespace addin
