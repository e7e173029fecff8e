// Help with misspelt names.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace thermovem {

/// "did you mean 'density'? Valid keys: a, b, c", where `what` is "keys".
std::string suggest(std::string_view wrong, const std::vector<std::string>& valid,
                    std::string_view what);

} // namespace thermovem
