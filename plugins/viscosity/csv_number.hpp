// Numbers as spreadsheets write them: 1234.5, 1,234.5, 1.234,5, 1 234,5, 1,2345E+03.
#pragma once

#include <optional>
#include <string>

/// Without the spaces round it, non-breaking ones included.
std::string trimmed(std::string text);

/// The finite number that the cell holds if `decimal` ('.' or ',') is the decimal mark.
std::optional<double> read_number(const std::string& cell, char decimal);

/// Whether the cell holds a number with either mark.
bool is_number(const std::string& cell);
