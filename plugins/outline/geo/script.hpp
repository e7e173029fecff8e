// A .geo file as Gmsh may see it: in one piece, and without the commands that reach outside Gmsh.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace thermovem::outline {

struct Script {
  std::string text;                ///< Without comments, and with the files that it includes.
  std::vector<std::string> places; ///< For each line of the text, "FILE:LINE".
  std::vector<std::string> notices;
};

/// Throws InputError at a command that would run a program, write a file or wait for input.
Script checked_script(std::string_view contents, const std::string& path);

} // namespace thermovem::outline
