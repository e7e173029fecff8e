// Prints what a binary has compiled in from the public headers: sizes, offsets, the places of
// virtual functions, and constants. It is built with the release's headers and with the present
// ones, and both must print the same. That it links shows that the library has the old functions.
#include <thermovem/coupling.hpp>
#include <thermovem/files.hpp>
#include <thermovem/law.hpp>
#include <thermovem/linear_solver.hpp>
#include <thermovem/mesh_source.hpp>
#include <thermovem/parallel.hpp>
#include <thermovem/physics.hpp>
#include <thermovem/simulation.hpp>
#include <thermovem/writer.hpp>

#include <bit>
#include <cstdio>
#include <typeinfo>

using namespace thermovem;

namespace {

/// By the Itanium C++ ABI, a pointer to a member begins with the offset of that data in the object,
/// or of that virtual function in the table.
template <class Member> void print_place(Member member) {
  const auto words = std::bit_cast<std::array<long, sizeof(Member) / sizeof(long)>>(member);
  std::printf(" %ld:%s", words[0], typeid(Member).name());
}

template <class Type> void print_type(auto... members) {
  std::printf("%s has size %zu and members", typeid(Type).name(), sizeof(Type));
  (print_place(members), ...);
  std::printf("\n");
}

/// A class that others derive from cannot gain a virtual function even at its end.
template <class Base> void print_base(auto... members) {
  struct Derived : Base {
    virtual void first_of_its_own() {}
  };
  print_type<Base>(members..., &Derived::first_of_its_own);
}

void print_values(const char* name, auto... values) {
  std::printf("%s", name);
  (std::printf(" %ld", static_cast<long>(values)), ...);
  std::printf("\n");
}

void print_functions(auto... functions) {
  (std::printf("function %s\n", typeid(functions).name()), ...);
}

void print_declarations() {
  using P = Parameter;
  print_type<P>(&P::name, &P::type, &P::meaning, &P::fallback, &P::required, &P::lower, &P::upper,
                &P::lower_excluded, &P::length, &P::choices, &P::is_implicit);
  using F = FieldDeclaration;
  print_type<F>(&F::name, &F::pressure, &F::rename_key, &F::mean_state);
  using B = BoundaryKey;
  print_type<B>(&B::name, &B::type, &B::field, &B::meaning, &B::partner);
  using R = DerivedFormula;
  print_type<R>(&R::name, &R::formula, &R::meaning, &R::published, &R::is_implicit, &R::flag);
  using D = Declaration;
  print_type<D>(&D::summary, &D::parameters, &D::fields, &D::boundary_keys, &D::derived);
  using V = Value;
  print_type<V>(&V::type, &V::number, &V::text, &V::items, &V::name, &V::key, &V::origin,
                &V::folder);
  using S = PluginStamp;
  print_type<S>(&S::version, &S::abi, &S::kind, &S::declare, &S::create);
  print_type<Settings>();
  print_type<PhysicsSettings>();

  print_values("parameter types", P::Type::number, P::Type::integer, P::Type::flag, P::Type::text,
               P::Type::path, P::Type::numbers, P::Type::texts, P::Type::any, P::Type::input,
               P::Type::vector_input);
  print_values("boundary types", B::Type::fixed, B::Type::slip, B::Type::input,
               B::Type::vector_input, B::Type::flag);
  print_values("value types", V::Type::flag, V::Type::number, V::Type::text, V::Type::list,
               V::Type::table);
  using enum PluginKind;
  print_values("plugin kinds", law, physics, mesh_reader, mesh_generator, writer, coupling,
               linear_solver);
}

void print_physics() {
  using namespace detail;
  print_type<ScalarField>(&ScalarField::row, &ScalarField::result);
  print_type<VectorField>(&VectorField::row, &VectorField::result);
  print_type<Input>(&Input::row);
  print_type<VectorInput>(&VectorInput::row);
  print_type<Batch>(&Batch::count, &Batch::arguments, &Batch::variations, &Batch::results);
  print_values("rows", normal_row, metric_row, geometry_rows, rows_per_component, scale_results,
               results_per_component);
  print_base<Physics>(&Physics::interior, &Physics::boundary);
  print_base<Law>(&Law::arity, &Law::evaluate, &Law::differentiate);
}

void print_meshes() {
  print_type<Point>(&Point::x, &Point::y);
  print_type<Edge>(&Edge::vertices, &Edge::cells);
  print_type<Mesh>(&Mesh::vertices, &Mesh::edges, &Mesh::cell_start, &Mesh::cell_vertices,
                   &Mesh::cell_edges, &Mesh::boundaries, &Mesh::regions);
  using D = MeshData;
  print_type<D>(&D::vertices, &D::z, &D::cell_start, &D::cell_vertices, &D::boundaries, &D::regions,
                &D::notices, &D::conforming);
  print_base<MeshReader>(&MeshReader::recognises, &MeshReader::read);
  print_base<MeshGenerator>(&MeshGenerator::generate);
}

void print_solvers() {
  using L = Linearisation;
  print_type<L>(&L::physics, &L::through_inputs, &L::pseudo_rate);
  using C = CoupledSystem;
  print_type<C>(&C::physics_count, &C::starts_close, &C::tolerance, &C::state, &C::correction,
                &C::contraction, &C::size, &C::dot, &C::natural_rate, &C::finish_iteration);
  using M = SparseMatrix;
  print_type<M>(&M::row_start, &M::columns, &M::values, &M::symmetric, &M::saddle_point,
                &M::half_ends);
  print_base<Coupling>(&Coupling::solve);
  print_base<Factorisation>(&Factorisation::factorise, &Factorisation::solve);
  print_base<LinearSolver>(&LinearSolver::make_factorisation, &LinearSolver::team);
  print_base<Team>(&Team::rank, &Team::size, &Team::sum, &Team::max, &Team::gather,
                   &Team::partition);
}

void print_results() {
  using I = Iteration;
  print_type<I>(&I::stage, &I::method, &I::number, &I::updates);
  using T = TimeStep;
  print_type<T>(&T::number, &T::time, &T::step, &T::start, &T::end, &T::iterations, &T::output_due,
                &T::checkpoint_due);
  using U = Summary;
  print_type<U>(&U::converged, &U::failure, &U::iterations, &U::total_iterations,
                &U::factorisations, &U::time, &U::unknowns, &U::divergence, &U::ranges, &U::errors,
                &U::quantities, &U::balances, &U::seconds, &U::history);
  print_type<CellPoint>(&CellPoint::cell, &CellPoint::side, &CellPoint::position);
  print_type<OutputField>(&OutputField::name, &OutputField::formulas);
  print_type<PluginUse>(&PluginUse::name, &PluginUse::file);
  using S = Solution;
  print_type<S>(&S::mesh, &S::order, &S::summary, &S::team, &S::own_cells, &S::locate, &S::fields,
                &S::evaluate, &S::title, &S::resolved_case, &S::graph, &S::wires, &S::plugins,
                &S::state);
  print_type<OutputFolder>(&OutputFolder::write, &OutputFolder::read_earlier,
                           &OutputFolder::inherit);
  print_type<Results>(&Results::profiles, &Results::history, &Results::statistics);
  print_base<Writer>(&Writer::step, &Writer::finish);
}

void print_embedding() {
  using O = Options;
  print_type<O>(&O::overrides, &O::plugin_path, &O::threads, &O::observer);
  using J = JacobianCheck;
  print_type<J>(&J::component, &J::block, &J::error, &J::passed);
  print_type<Simulation>();
  print_base<Observer>(&Observer::notice, &Observer::phase, &Observer::iteration, &Observer::step,
                       &Observer::should_stop);
}

void print_library_functions() {
  using R = Simulation;
  print_functions(&R::set_parameter, &R::restart, &R::start_from, &R::solve, &R::quantity,
                  &R::probe, &R::solution, &R::check_jacobian);
  using S = Settings;
  print_functions(&S::has, &S::number, &S::integer, &S::flag, &S::text, &S::path, &S::numbers,
                  &S::texts, &S::value, &S::nested, &S::fail, &Value::find, &Value::fail);
  using P = PhysicsSettings;
  print_functions(&P::scalar_field, &P::vector_field, &P::input, &P::vector_input);
  using Corners = std::span<const Point>;
  print_functions(&Mesh::polygon, static_cast<double (*)(Corners)>(signed_area),
                  static_cast<Point (*)(Corners)>(centroid), triangulate);
  print_functions(&Team::together, parallel_for, read_bytes, read_text, version);
}

} // namespace

int main() {
  print_declarations();
  print_physics();
  print_meshes();
  print_solvers();
  print_results();
  print_embedding();
  print_library_functions();
}
