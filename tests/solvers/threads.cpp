// Assembly on threads, where cells that have no vertex in common share an unknown.
#include "solvers/linear/matrix_assembly.hpp"
#include "tests/solvers/other_solver.hpp"
#include "tests/support/cases.hpp"

using namespace thermovem;
using namespace thermovem::test;

namespace {

/// A channel of squares with three long, thin obstacles, each of which touches many batches.
Simulation channel_with_obstacles(int threads) {
  constexpr int columns = 160;
  constexpr int rows = 11;
  std::string points;
  std::string cells;
  int count = 0;
  for (int j = 0; j <= rows; ++j) {
    for (int i = 0; i <= columns; ++i) {
      points += std::to_string(i) + " " + std::to_string(j) + " 0\n";
      const bool is_obstacle = j % 3 == 2 && i >= 2 && i < columns - 2;
      if (i < columns && j < rows && !is_obstacle) {
        ++count;
        cells += "4";
        for (const int corner : {0, 1, columns + 2, columns + 1}) {
          cells += " " + std::to_string(j * (columns + 1) + i + corner);
        }
        cells += "\n";
      }
    }
  }
  Scratch scratch;
  const std::string file =
      scratch.write("channel.off", "OFF\n" + std::to_string((columns + 1) * (rows + 1)) + " " +
                                       std::to_string(count) + " 0\n" + points + cells);
  return load(R"toml(
[mesh.boundaries]
in = "x < 0.01"
walls = "x > 0.01"
[discretisation]
order = 2
[physics.flow]
plugin = "navier_stokes"
viscosity = "2 + sin(x + y)"
force = ["y", 0]
boundary = [{ on = ["in", "walls"], velocity = [0, 0] }]
)toml",
              {"mesh.file='" + file + "'"}, nullptr, threads);
}

/// Keeps the matrix's values, and solves nothing.
struct MatrixRecorder final : Factorisation {
  explicit MatrixRecorder(std::vector<double>& into) : values(into) {}
  bool factorise(const SparseMatrix& matrix) override {
    values = matrix.values;
    throw NotConverged("recorded");
  }
  void solve(std::span<double> /*vector*/) override {}

  std::vector<double>& values;
};

/// The first Jacobian, assembled several times.
std::vector<std::vector<double>> jacobians(int threads, int repeats) {
  const Simulation simulation = channel_with_obstacles(threads);
  std::vector<double> values;
  WithOtherSolver recorded(simulation, [&] { return std::make_unique<MatrixRecorder>(values); });
  BOOST_REQUIRE(recorded.problem().discretisation().threads() == threads);
  std::vector<std::vector<double>> all;
  for (int repeat = 0; repeat < repeats; ++repeat) {
    BOOST_CHECK_THROW(recorded.problem().solve({.tolerance = 1, .max_iterations = 1, .stage = {}}),
                      NotConverged);
    all.push_back(std::exchange(values, {}));
  }
  return all;
}

} // namespace

BOOST_AUTO_TEST_CASE(threads_assemble_the_serial_matrix_round_obstacles) {
  const std::vector<double> serial = jacobians(1, 1)[0];
  const std::vector<std::vector<double>> threaded = jacobians(4, 20);
  BOOST_REQUIRE(!serial.empty());
  BOOST_REQUIRE(threaded[0].size() == serial.size());
  double largest = 0;
  double error = 0;
  for (std::size_t i = 0; i < serial.size(); ++i) {
    largest = std::max(largest, std::abs(serial[i]));
    error = std::max(error, std::abs(threaded[0][i] - serial[i]));
  }
  BOOST_TEST(error <= 1e-13 * largest);
  BOOST_TEST(std::ranges::count(threaded, threaded[0]) == std::ssize(threaded));
}

// This does not depend on how the threads happen to meet.
BOOST_AUTO_TEST_CASE(cells_that_share_no_vertex_write_to_no_common_entry) {
  // Three triangles. Each pair has an unknown in common, but only the first two have a vertex.
  ShapedMesh mesh;
  mesh.vertices.resize(8);
  mesh.cell_start = {0, 3, 6, 9};
  mesh.cell_vertices = {0, 1, 2, 2, 3, 4, 5, 6, 7};
  const std::array<std::array<int, 2>, 3> unknowns{{{0, 1}, {0, 2}, {1, 2}}};
  MatrixAssembly assembly(mesh, {unknowns[0], unknowns[1], unknowns[2]}, 3, 2);
  std::array<double, 4> entries{1, 2, 3, 4};
  for (int repeat = 0; repeat < 2; ++repeat) {
    assembly.start();
    for (int cell = 0; cell < 3; ++cell) {
      assembly.add(cell, {entries.data(), 2, 2, 2}, cell % 2);
    }
    const std::vector<double> by_threads{2, 2, 2, 0, 0, 0, 0, 0, 0};
    BOOST_TEST(assembly.matrix().values == by_threads, boost::test_tools::per_element());
    assembly.finish();
    const std::vector<double> whole{2, 2, 2, 3, 5, 2, 3, 3, 8};
    BOOST_TEST(assembly.matrix().values == whole, boost::test_tools::per_element());
  }
}

BOOST_AUTO_TEST_CASE(the_two_level_method_does_not_depend_on_the_threads) {
  const Overrides overrides{"mesh.cells=[6, 5, 6]", "discretisation.order=2", "parameters.Re=100",
                            "solver.linear_method=two_level"};
  const Simulation one = solved("lid_driven_cube", overrides, nullptr, 1);
  const Simulation three = solved("lid_driven_cube", overrides, nullptr, 3);
  BOOST_TEST(three.run().equations().discretisation().threads() == 3);
  check_near(three.quantity("u_min"), one.quantity("u_min"), 1e-11);
}
