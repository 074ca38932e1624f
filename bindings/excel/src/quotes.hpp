// Downloads have several columns for each asset, such as ALDR.Close and ALDR.Volume.
#pragma once

#include "range.hpp"

namespace addin {

// Fails if these headings of a history show quote fields, which would be bought as assets.
void refuse_quote_fields(const Range &headings);

} // namespace addin
