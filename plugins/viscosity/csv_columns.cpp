#include "csv_columns.hpp"

#include "csv_number.hpp"

#include <thermovem/files.hpp>

#include <boost/algorithm/string/predicate.hpp>
#include <boost/tokenizer.hpp>
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <set>
#include <span>
#include <sstream>

namespace {

using namespace thermovem;
using Columns = std::array<std::size_t, 2>;

struct Row {
  int line;
  std::vector<std::string> cells;

  [[nodiscard]] std::string at(std::size_t column) const {
    return column < cells.size() ? cells[column] : "";
  }
  [[nodiscard]] bool has_two_numbers() const {
    return std::ranges::count_if(cells, is_number) >= 2;
  }
  [[nodiscard]] bool has_a_number_in(Columns columns) const {
    return is_number(at(columns[0])) || is_number(at(columns[1]));
  }
};

struct Sheet {
  std::string file;
  char delimiter;
  std::vector<Row> rows; ///< Without blank rows and comments.

  [[noreturn]] void fail(int line, const std::string& message) const {
    throw InputError(fmt::format("{}:{}: {}", file, line, message));
  }
};

std::vector<Row> split(const std::string& text, char delimiter) {
  using Separator = boost::escaped_list_separator<char>;
  const Separator separator("", delimiter == ' ' ? " \t" : std::string(1, delimiter), "\"");
  std::vector<Row> rows;
  std::istringstream lines(text);
  int number = 0;
  // A line break inside quotes, as in a heading, ends the row: its halves hold no numbers.
  for (std::string line; std::getline(lines, line);) {
    Row row{++number, {}};
    for (const std::string& cell : boost::tokenizer<Separator>(line, separator)) {
      if (delimiter != ' ' || !cell.empty()) {
        row.cells.push_back(trimmed(cell));
      }
    }
    if (!std::ranges::all_of(row.cells, &std::string::empty) && !row.at(0).starts_with('#')) {
      rows.push_back(std::move(row));
    }
  }
  return rows;
}

/// The delimiter is the one that yields the most rows of numbers. The comma comes last, because
/// "20,5;1,5" yields two numbers by it too.
Sheet read_sheet(const Settings& settings) {
  Sheet sheet{settings.path("file"), ',', {}};
  std::string text;
  try {
    text = read_text(sheet.file);
  } catch (const InputError& error) {
    settings.fail("file", error.what());
  }
  std::ptrdiff_t most = 0;
  for (const char delimiter : {'\t', ';', '|', ' ', ','}) {
    // Spaces may also group thousands, so they delimit only where nothing stronger does.
    if (delimiter == ' ' && most >= 2) {
      break;
    }
    std::vector<Row> rows = split(text, delimiter);
    if (const auto count = std::ranges::count_if(rows, &Row::has_two_numbers); count > most) {
      most = count;
      sheet.delimiter = delimiter;
      sheet.rows = std::move(rows);
    }
  }
  if (most == 0) {
    settings.fail("file", fmt::format("{} has no row with two numbers; save the table as CSV, "
                                      "with units in the headings only",
                                      sheet.file));
  }
  return sheet;
}

std::span<const Row> heading_rows(const Sheet& sheet) {
  return {sheet.rows.begin(), std::ranges::find_if(sheet.rows, &Row::has_two_numbers)};
}

std::vector<std::size_t> number_columns(const Sheet& sheet) {
  std::set<std::size_t> columns;
  for (const Row& row : sheet.rows) {
    const bool counts = row.has_two_numbers();
    for (std::size_t column = 0; counts && column < row.cells.size(); ++column) {
      if (is_number(row.cells[column])) {
        columns.insert(column);
      }
    }
  }
  return {columns.begin(), columns.end()};
}

std::string list_columns(const Sheet& sheet) {
  std::string list;
  for (const std::size_t column : number_columns(sheet)) {
    list += fmt::format("{}{}", list.empty() ? "" : ", ", column + 1);
    for (const Row& row : heading_rows(sheet)) {
      list += row.cells.size() < 2 || row.at(column).empty() ? "" : " \"" + row.at(column) + "\"";
    }
  }
  return fmt::format("{} has numbers in the columns {}", sheet.file, list);
}

std::size_t find_column(const Sheet& sheet, const Value& wanted) {
  std::vector<std::size_t> found = number_columns(sheet);
  std::erase_if(found, [&](std::size_t column) {
    const auto heads_it = [&](const Row& row) { return row.at(column) == wanted.text; };
    return wanted.type == Value::Type::number
               ? wanted.number != static_cast<double>(column + 1)
               : wanted.text.empty() || std::ranges::none_of(heading_rows(sheet), heads_it);
  });
  if (found.size() != 1) {
    wanted.fail(fmt::format("{}; {}", found.empty() ? "no such column" : "several columns match",
                            list_columns(sheet)));
  }
  return found[0];
}

/// Whether its heading is "T", "T [K]", "Temperature" or the like.
bool is_temperature(const Sheet& sheet, std::size_t column) {
  return std::ranges::any_of(heading_rows(sheet), [&](const Row& row) {
    const std::string heading = row.at(column);
    const std::string word = heading.substr(0, heading.find_first_of(" ([/_,"));
    return word == "T" || boost::istarts_with(word, "temp");
  });
}

Columns choose_columns(const Sheet& sheet, const Settings& settings) {
  if (!settings.has("columns")) {
    const std::vector<std::size_t> columns = number_columns(sheet);
    if (columns.size() != 2) {
      settings.fail("file", list_columns(sheet) + "; choose two with columns = [argument, value]");
    }
    const bool reversed = is_temperature(sheet, columns[1]) && !is_temperature(sheet, columns[0]);
    return reversed ? Columns{columns[1], columns[0]} : Columns{columns[0], columns[1]};
  }
  const Value& wanted = settings.value("columns");
  if (wanted.type != Value::Type::list || wanted.items.size() != 2) {
    wanted.fail("expected [argument, value], by heading or by number; " + list_columns(sheet));
  }
  return {find_column(sheet, wanted.items[0]), find_column(sheet, wanted.items[1])};
}

/// Leaves out the titles and headings above the numbers and the notes below them. A row next to
/// the numbers that has one number stays, so that a slip in it is reported.
std::span<const Row> data_rows(const Sheet& sheet, Columns columns) {
  auto first = std::ranges::find_if(sheet.rows, &Row::has_two_numbers);
  while (first != sheet.rows.begin() && first[-1].has_a_number_in(columns)) {
    --first;
  }
  auto last = sheet.rows.end();
  while (last != first && !last[-1].has_a_number_in(columns)) {
    --last;
  }
  return {first, last};
}

/// The first number that reads with one mark only decides for the file.
char decimal_mark(const Sheet& sheet, std::span<const Row> rows) {
  const Row* doubtful_row = nullptr;
  std::string doubtful;
  for (const Row& row : rows) {
    for (const std::string& cell : row.cells) {
      const auto with_point = read_number(cell, '.');
      const auto with_comma = read_number(cell, ',');
      if (with_point.has_value() != with_comma.has_value()) {
        return with_point ? '.' : ',';
      }
      if (with_point && doubtful_row == nullptr && cell.find(',') != std::string::npos) {
        doubtful_row = &row;
        doubtful = cell;
      }
    }
  }
  // Spreadsheets write semicolons where the comma is the decimal mark.
  if (doubtful_row != nullptr && sheet.delimiter != ';') {
    sheet.fail(doubtful_row->line,
               fmt::format("the comma in '{}' may mark decimals or thousands; save the numbers "
                           "with a decimal point and without thousands separators",
                           doubtful));
  }
  return doubtful_row != nullptr ? ',' : '.';
}

void sort_and_merge(const Sheet& sheet, std::vector<Sample>& samples) {
  std::ranges::stable_sort(samples, {}, &Sample::argument);
  for (std::size_t i = 1; i < samples.size(); ++i) {
    const Sample& before = samples[i - 1];
    if (samples[i].argument == before.argument && samples[i].value != before.value) {
      sheet.fail(samples[i].line,
                 fmt::format("{} has the value {} here, but {} in line {}; keep one of them",
                             before.argument, samples[i].value, before.value, before.line));
    }
  }
  const auto same = [](const Sample& a, const Sample& b) { return a.argument == b.argument; };
  samples.erase(std::unique(samples.begin(), samples.end(), same), samples.end());
}

} // namespace

std::vector<Sample> read_samples(const Settings& settings) {
  const Sheet sheet = read_sheet(settings);
  const Columns columns = choose_columns(sheet, settings);
  const std::span<const Row> rows = data_rows(sheet, columns);
  const char decimal = decimal_mark(sheet, rows);
  const auto number_at = [&](const Row& row, std::size_t column) {
    const auto number = read_number(row.at(column), decimal);
    if (!number) {
      sheet.fail(row.line, fmt::format("column {} holds '{}'; expected a number such as 1{}5",
                                       column + 1, row.at(column), decimal));
    }
    return *number;
  };
  std::vector<Sample> samples;
  for (const Row& row : rows) {
    samples.push_back({number_at(row, columns[0]), number_at(row, columns[1]), row.line});
  }
  sort_and_merge(sheet, samples);
  if (samples.size() < 2) {
    settings.fail("file", fmt::format("{} needs at least two different rows of numbers; for one "
                                      "value use the plugin 'constant'",
                                      sheet.file));
  }
  return samples;
}
