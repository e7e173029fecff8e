#include "framework/kernel/dofs/dof_map.hpp"
#include "framework/kernel/mesh/connect.hpp"
#include "framework/support/memory.hpp"
#include "framework/support/parallel.hpp"
#include "solvers/linear/cell_tree.hpp"
#include "solvers/linear/sparsity.hpp"
#include "tests/support/support.hpp"

#include <boost/test/unit_test.hpp>

#include <set>

using namespace thermovem;

namespace {

AnyMesh grid(int columns, int rows) {
  std::vector<Point> vertices;
  std::vector<int> start{0};
  std::vector<int> corners;
  for (int j = 0; j <= rows; ++j) {
    for (int i = 0; i <= columns; ++i) {
      if (const int here = static_cast<int>(vertices.size()); i < columns && j < rows) {
        corners.insert(corners.end(), {here, here + 1, here + columns + 2, here + columns + 1});
        start.push_back(static_cast<int>(corners.size()));
      }
      vertices.push_back({0.01 * i, 1.0 * j});
    }
  }
  return ShapedMesh{connect_cells(vertices, start, corners), {}, {}, {}};
}

} // namespace

BOOST_AUTO_TEST_CASE(the_first_cut_crosses_the_fewest_cells_whatever_their_shape) {
  const AnyMesh mesh = grid(16, 4); // Taller than wide, but with more cells across.
  const CellTree tree(mesh);
  BOOST_TEST(std::set(tree.cells().begin(), tree.cells().end()).size() == 64U);
  for (int place = 0; place < 64; ++place) {
    BOOST_TEST((tree.cells()[place] % 16 < 8) == (place < 32));
  }
  BOOST_TEST(tree.home({31, 32}).rank == tree.home({0, 63}).rank);
  BOOST_TEST(tree.home({0, 31}).rank < tree.home({31, 32}).rank);
  BOOST_TEST(tree.home({3, 3}).rank < tree.home({0, 31}).rank);
}

BOOST_AUTO_TEST_CASE(neighbours_share_the_nodes_of_their_edge_in_opposite_orders) {
  const AnyMesh mesh = grid(3, 1);
  const Topology part(Topology(mesh), std::vector<char>{1, 1, 0}, std::vector<char>(10));
  const DofMap map(part, std::vector{0, 1, 2}, {{1, 2}, 1, 3}, 10);
  BOOST_TEST(map.nodal_end() - map.first() == 6 + 7 * 2);
  BOOST_TEST(map.end() - map.nodal_end() == 2 * 3);
  BOOST_TEST(!map.has_cell(2));
  for (int node = 0; node <= 3; ++node) {
    BOOST_TEST(map.of_cell(0)[3 + node] == map.of_cell(1)[(12 - node) % 12]);
  }
}

BOOST_AUTO_TEST_CASE(a_cut_doubles_its_edges_and_its_vertices_but_not_its_tip) {
  const AnyMesh mesh = grid(3, 2);
  std::vector<char> cuts(mesh.facet_count());
  cuts[mesh.edges_of(0)[2]] = cuts[mesh.edges_of(1)[2]] = 1; // From the left, two thirds across.
  const Topology cut(Topology(mesh), std::vector<char>(6, 1), cuts);
  BOOST_TEST(cut.count(0) == 12 + 2);
  BOOST_TEST(cut.facet_count() == 17 + 2);
  BOOST_TEST(cut.opposite({1, 2}).cell == -1);
  BOOST_TEST(cut.opposite({2, 2}).cell == 5);
  BOOST_TEST(cut.of_cell(0, 1)[2] == cut.of_cell(0, 4)[1]);
  BOOST_TEST(cut.of_cell(0, 1)[3] != cut.of_cell(0, 4)[0]);
}

BOOST_AUTO_TEST_CASE(the_pattern_is_the_union_of_the_blocks) {
  const std::vector first{0, 1, 3};
  const std::vector second{2, 3};
  SparseMatrix matrix;
  build_pattern(5, std::vector<std::span<const int>>{first, second}, matrix);
  BOOST_TEST((matrix.row_start == std::vector<std::int64_t>{0, 3, 6, 8, 12, 12}));
  BOOST_TEST((matrix.columns == std::vector<std::int64_t>{0, 1, 3, 0, 1, 3, 2, 3, 0, 1, 2, 3}));
}

BOOST_AUTO_TEST_CASE(the_first_failure_of_a_threaded_loop_reaches_the_caller) {
  const auto fail_from_seven = [](int index, int) {
    if (index >= 7) {
      throw InputError(std::to_string(index));
    }
  };
  BOOST_TEST(test::message_of<InputError>([&] { parallel_for(100, 3, fail_from_seven); }) == "7");
}

BOOST_AUTO_TEST_CASE(too_much_memory_is_refused_with_an_estimate) {
  test::check_mentions(test::message_of<SystemError>([] { require_memory(3e15, "the task"); }),
                       {"the task", "3000000.00 GB", "are free"});
}
