#include "quotes.hpp"

#include <array>
#include <set>

#include "vocabulary.hpp"

namespace addin {
namespace {

constexpr std::array closing_fields{"close", "adjusted", "adjclose", "last", "price"};
constexpr std::array other_fields{"open", "high", "low", "volume", "adj", "px", "dividends"};

// A heading's words, sorted into those of the asset and those of the field.
struct Heading {
    explicit Heading(const Cell &cell) {
        if (!cell.is_text()) return;
        const std::string text = cell.key();
        std::vector<std::string> words;
        for (size_t start = 0; start < text.size();) {
            const size_t end = std::min(text.find_first_of(" ._/*()", start), text.size());
            if (end > start) words.push_back(text.substr(start, end - start));
            start = end + 1;
        }
        for (const std::string &word : words) {
            const bool closing = is_among(closing_fields, word);
            const bool field = closing || is_among(other_fields, word);
            is_close = is_close || closing;
            is_field = is_field || field;
            if (!field) asset += word + " ";
        }
        // Portfolios that are sorted by turnover are called "High Volume" and "Low Volume".
        const bool sorted = words.size() == 2 && (words[0] == "high" || words[0] == "low") &&
                            cell.name().find(' ') != std::string::npos;
        is_volume = is_among(words, "volume") && !sorted;
        // LOW and OPEN are tickers too, as in LOW.Close beside OPEN.Close.
        if (asset.empty() && words.size() == 2 && is_close) {
            for (const char *ticker : {"low", "open", "high"}) {
                if (is_among(words, ticker)) asset = ticker;
            }
        }
    }

    std::string asset;
    bool is_field = false, is_close = false, is_volume = false;
};

} // namespace

void refuse_quote_fields(const Range &headings) {
    const std::string reason = "that is a quote field, not an asset; select the dates and one "
                               "column for each asset: its adjusted close, or else its close";
    std::set<std::string> closed, quoted;
    for (size_t i = 0; i < headings.size(); i++) {
        const Heading heading(headings[i]);
        if (!heading.is_field) continue;
        const bool second = (heading.is_close ? quoted : closed).count(heading.asset) > 0;
        if (heading.is_volume || second) headings[i].refuse(reason);
        quoted.insert(heading.asset);
        if (heading.is_close) closed.insert(heading.asset);
    }
}

} // namespace addin
