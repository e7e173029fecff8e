// Comma-separated values, as spreadsheets read them.
#pragma once

#include <thermovem/writer.hpp>

namespace thermovem::output {

/// Quoted if need be. Text that a spreadsheet would take for a formula gets a leading apostrophe.
std::string csv_text(const std::string& text);
/// The shortest form that reads back exactly; empty if the number is not finite.
std::string csv_number(double number);

std::string csv_heading(const Table& table);
std::string csv_row(const Table& table, std::size_t row);
std::string to_csv(const Table& table);
/// Reads what to_csv wrote with plain names, up to the last whole row.
Table from_csv(const std::string& text);

} // namespace thermovem::output
