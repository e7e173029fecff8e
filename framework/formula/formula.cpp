// muparser does the parsing. Its own operators and functions are replaced by callbacks that record
// a step and return the step's index as their "value", so one evaluation traces the formula.
#include "framework/formula/formula.hpp"

#include "framework/formula/functions.hpp"
#include "framework/support/suggest.hpp"

#include <fmt/format.h>
#include <muParserBase.h>

#include <algorithm>
#include <charconv>
#include <mutex>
#include <utility>

namespace thermovem {
namespace {

constexpr std::size_t longest_formula = 19000; // muparser stops at 20000.
constexpr const char* name_letters =
    "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_0123456789";
constexpr const char* decimal_comma =
    "a comma only separates a function's arguments; write numbers with a decimal point and no "
    "comma: 0.5, not 0,5";

bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }

/// The name with which the text starts, if any. It may have dots, as in flow.viscosity.
std::string_view leading_name(std::string_view text) {
  std::size_t end = 0;
  for (std::size_t start = 0; start < text.size() && is_formula_name(text.substr(start, 1));) {
    end = std::min(text.find_first_not_of(name_letters, start), text.size());
    start = text.substr(end).starts_with('.') ? end + 1 : text.size();
  }
  return text.substr(0, end);
}

/// Refuses what no formula holds, and removes spaces before "(", which muparser does not expect.
std::string checked_text(const std::string& text) {
  if (text.size() > longest_formula) {
    throw InputError(fmt::format("a formula may have at most {} characters; split it into "
                                 "parameters",
                                 longest_formula));
  }
  std::string result;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char letter = text[i] == '\n' || text[i] == '\t' || text[i] == '\r' ? ' ' : text[i];
    if (letter < ' ' || letter > '~') {
      const auto continues = [](char byte) { return (byte & 0xc0) == 0x80; };
      const auto start = text.begin() + static_cast<std::ptrdiff_t>(i);
      throw InputError(
          fmt::format("'{}' cannot stand in a formula; use plain ASCII, such as -, *, "
                      "^2 and pi",
                      std::string(start, std::find_if_not(start + 1, text.end(), continues))));
    }
    if (letter == '"' || letter == '\'') {
      throw InputError("a formula has quotes round it, but none inside");
    }
    if (letter == '=' && text[i + 1] != '=' &&
        (i == 0 || std::string_view("=<>!").find(text[i - 1]) == std::string_view::npos)) {
      throw InputError("a single = is not an operator; compare with ==, <= or >=");
    }
    while (letter == '(' && result.ends_with(' ')) {
      result.pop_back();
    }
    result += letter;
  }
  if (result.find_first_not_of(' ') == std::string::npos) {
    throw InputError("the formula is empty");
  }
  return result;
}

std::string explain(const mu::ParserError& error, const std::string& text) {
  const std::string token = error.GetToken().substr(0, error.GetToken().find(' ')).substr(0, 20);
  switch (error.GetCode()) {
  case mu::ecUNEXPECTED_ARG:
  case mu::ecUNEXPECTED_ARG_SEP:
    return decimal_comma;
  case mu::ecMISSING_PARENS:
    return "a closing bracket is missing";
  case mu::ecUNEXPECTED_EOF:
    return "the formula ends too early";
  case mu::ecUNEXPECTED_PARENS:
    return token == "(" ? "an operator is missing before '('; write a product with *"
                        : "a closing bracket has no opening one, or nothing before it";
  case mu::ecUNEXPECTED_VAL:
  case mu::ecUNEXPECTED_FUN:
    return "an operator is missing; write a product with *, as in 2*x, and numbers without units";
  case mu::ecTOO_FEW_PARAMS:
    return token + "() needs arguments";
  default:
    break;
  }
  if (token.starts_with('&') || token.starts_with('|')) {
    return "join two conditions with && or ||";
  }
  if (text.find_first_of("[]{}") != std::string::npos) {
    return "only round brackets group; a vector is a list outside the quotes, as in [\"y\", 0]";
  }
  return token.empty() ? "an operator lacks its operand" : "unexpected '" + token + "'";
}

} // namespace

class Formula::Tracer final : public mu::ParserBase {
public:
  /// One parser serves all formulas, because setting it up takes longer than using it.
  static void trace(const std::string& text, Formula& formula) {
    static std::mutex mutex;
    const std::lock_guard lock(mutex);
    static Tracer tracer;
    traced = &formula;
    try {
      tracer.SetExpr(text);
      int results = 0;
      tracer.Eval(results);
      if (results != 1) {
        throw InputError(decimal_comma);
      }
    } catch (const mu::ParserError& error) {
      throw InputError(explain(error, text));
    }
    join_choices(formula.steps_);
  }

private:
  // muparser's callbacks for values and operators take no context.
  static inline Formula* traced = nullptr;

  Tracer() {
    EnableBuiltInOprt(false);
    EnableOptimizer(false);
    AddValIdent(read_operand);
    Init();
  }

  void InitCharSets() override {
    DefineNameChars(name_letters);
    DefineOprtChars("+-*/^<>=!&|?:andor");
    DefineInfixOprtChars("+-");
  }
  void InitConst() override {}
  void InitFun() override {
    for (const Function& function : functions()) {
      if (function.precedence == 0) {
        DefineFunUserData(std::string(function.name), call, const_cast<Function*>(&function),
                          false);
      }
    }
  }
  void InitOprt() override { define_operators(std::make_index_sequence<operator_count>()); }

  template <std::size_t... Index> void define_operators(std::index_sequence<Index...> /*all*/) {
    (define_operator(
         functions()[Index], [](double a) { return record(Index, {int(a)}); },
         [](double a, double b) {
           return record(Index, {int(a), int(b)});
         }),
     ...);
  }
  void define_operator(const Function& function, mu::fun_type1 unary, mu::fun_type2 binary) {
    if (function.arity == 1) {
      DefineInfixOprt(std::string(function.name), unary, function.precedence, false);
    } else {
      DefineOprt(std::string(function.name), binary, function.precedence,
                 function.right_associative ? mu::oaRIGHT : mu::oaLEFT);
    }
  }

  static double append(Step step) {
    traced->steps_.push_back(std::move(step));
    return static_cast<double>(traced->steps_.size() - 1);
  }

  static std::string_view symbol_of(const Step& step) {
    return step.kind == Step::Kind::function ? functions()[step.index].name : "";
  }

  static double record(int function, std::vector<int> operands) {
    const auto orders = [](std::string_view name) {
      return name.starts_with('<') || name.starts_with('>');
    };
    if (orders(functions()[function].name) && orders(symbol_of(traced->steps_[operands[0]]))) {
      throw InputError("comparisons do not chain; write a < x && x < b");
    }
    return append({Step::Kind::function, 0, function, std::move(operands)});
  }

  static double call(void* context, const double* arguments, int count) {
    const auto& function = *static_cast<const Function*>(context);
    const bool open = function.arity == Function::two_or_more;
    if (open ? count < 2 : count != function.arity) {
      throw InputError(fmt::format(
          "{}() takes {} argument{}, not {}{}", function.name,
          open ? "2 or more" : std::to_string(function.arity), function.arity == 1 ? "" : "s",
          count, !open && count > function.arity ? "; is there a decimal comma?" : ""));
    }
    return record(static_cast<int>(&function - functions().data()), {arguments, arguments + count});
  }

  /// Recognises a number or a name at the start of `rest`.
  static int read_operand(const char* rest, int* position, double* step) {
    const std::string_view text(rest);
    if (is_digit(rest[0]) || (rest[0] == '.' && is_digit(rest[1]))) {
      double number = 0;
      const auto [end, error] = std::from_chars(rest, rest + text.size(), number);
      if (error != std::errc()) {
        throw InputError(fmt::format("{} is outside the range of numbers", std::string(rest, end)));
      }
      *position += static_cast<int>(end - rest);
      *step = append({Step::Kind::number, number, 0, {}});
      return 1;
    }
    const std::string_view name = leading_name(text);
    if (name.empty()) {
      return 0;
    }
    if (rest[name.size()] == '(') {
      refuse_function(name);
    }
    std::vector<std::string>& names = traced->names_;
    const auto index = static_cast<int>(std::ranges::find(names, name) - names.begin());
    if (index == static_cast<int>(names.size())) {
      names.emplace_back(name);
    }
    *position += static_cast<int>(name.size());
    *step = append({Step::Kind::name, 0, index, {}});
    return 1;
  }

  [[noreturn]] static void refuse_function(std::string_view name) {
    std::vector<std::string> known;
    for (const Function& function : functions().subspan(operator_count)) {
      known.emplace_back(function.name);
    }
    throw InputError(fmt::format("'{}' is not a function (a product needs *, and a law or a "
                                 "parameter is named without arguments); {}",
                                 name, suggest(name, known, "functions")));
  }

  /// c ? a : b was read as c ? (a : b).
  static void join_choices(std::vector<Step>& steps) {
    int unpaired = 0;
    bool paired = true;
    for (Step& step : steps) {
      unpaired += symbol_of(step) == ":" ? 1 : 0;
      if (symbol_of(step) == "?") {
        const Step& alternatives = steps[step.operands[1]];
        paired = paired && symbol_of(alternatives) == ":";
        if (paired) {
          step.operands = {step.operands[0], alternatives.operands[0], alternatives.operands[1]};
          --unpaired;
        }
      }
    }
    if (!paired || unpaired != 0) {
      throw InputError("write a choice as c ? a : b, with brackets round a choice inside a");
    }
  }
};

bool is_formula_name(std::string_view text) {
  return !text.empty() && !is_digit(text[0]) &&
         text.find_first_not_of(name_letters) == std::string_view::npos;
}

Formula::Formula(const std::string& text) {
  if (is_formula_name(text)) {
    names_ = {text};
    steps_ = {{Step::Kind::name, 0, 0, {}}};
  } else {
    Tracer::trace(checked_text(text), *this);
  }
}

Expression Formula::build(Expressions& expressions, std::span<const Expression> meanings) const {
  std::vector<Expression> results;
  std::vector<Expression> operands;
  for (const Step& step : steps_) {
    if (step.kind == Step::Kind::number) {
      results.push_back(expressions.constant(step.number));
    } else if (step.kind == Step::Kind::name) {
      results.push_back(meanings[step.index]);
    } else {
      operands.clear();
      for (const int operand : step.operands) {
        operands.push_back(results[operand]);
      }
      results.push_back(functions()[step.index].build(expressions, operands));
    }
  }
  return results.back();
}

} // namespace thermovem
