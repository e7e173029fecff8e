// The building blocks of the report. Arguments are plain text unless they are called `html`.
#pragma once

#include "html/pictures.hpp"

namespace thermovem::writers {

std::string page(const std::string& title, const std::string& html);
/// `tag` is "name" or "name attributes".
std::string element(const std::string& tag, const std::string& html);
std::string text_element(const std::string& tag, const std::string& text);

/// A heading over a grid of cards; nothing if there are none.
std::string section(const std::string& heading, const std::string& html);
std::string card(const std::string& heading, const std::string& html, bool wide = false);
std::string picture_card(const Picture& picture);

using Row = std::vector<std::string>;
/// The first column holds names, and the others numbers. `heading` may be empty.
std::string table(const Row& heading, const std::vector<Row>& rows);

} // namespace thermovem::writers
