// thermovem._native: the calls that the package's Python files make. _native.pyi has their types.
#include "framework/case/case_file.hpp"
#include "framework/names/case_mesh.hpp"
#include "python/native/mesh_arrays.hpp"
#include "python/native/session.hpp"
#include "simulation/run.hpp"
#include "simulation/uncertainty/uncertainty.hpp"

#include <thermovem/accuracy.hpp>

#include <pybind11/stl.h>

#include <algorithm>

namespace thermovem::python {
namespace {

using Unlocked = py::call_guard<LibraryCall>;

/// Runs the work as a LibraryCall. Its result must not be a Python object.
template <class Work> auto unlocked(const Work& work) {
  const LibraryCall call;
  return work();
}

py::list texts_of(const std::vector<std::string>& all) {
  py::list texts;
  for (const std::string& text : all) {
    texts.append(text_of(text));
  }
  return texts;
}

py::tuple read_mesh(const CaseSource& source) {
  std::vector<std::string> notes;
  const AnyMesh mesh = unlocked([&] {
    const auto notice = [&](const std::string& text) { notes.push_back(text); };
    Value whole = source.read();
    Loader loader(source.plugin_path, notice);
    Scope scope(table_or_empty(whole, "parameters"));
    return mesh_of_case(whole, scope, loader, notice);
  });
  return py::make_tuple(arrays_of(mesh), texts_of(notes));
}

/// Returns the text of summary.json. `poll` is given the notes since its last call.
std::string uncertainty(const CaseSource& source, int threads, const std::string& folder,
                        const std::string& restart, const py::function& poll) {
  Listener listener;
  const py::cpp_function pass_notes([&] { poll(texts_of(std::exchange(listener.notes, {}))); });
  std::string summary;
  unlocked([&] {
    listener.attend({py::handle(Py_None), py::handle(Py_None), pass_notes}, nullptr, [&] {
      summary = find_uncertainty(source.title(), source.read(),
                                 {{}, source.plugin_path, threads, &listener},
                                 {.folder = folder,
                                  .restart = restart,
                                  .say = [&](const std::string& text) { listener.notice(text); }})
                    .summary;
    });
  });
  pass_notes();
  return summary;
}

/// `coordinates` holds three doubles for each point.
py::bytearray probe(Session& session, const std::string& formula, std::string_view coordinates,
                    std::optional<double> fill) {
  std::vector<Position> positions(coordinates.size() / sizeof(Position));
  std::copy_n(coordinates.data(), positions.size() * sizeof(Position),
              reinterpret_cast<char*>(positions.data()));
  return bytes_of(
      unlocked([&] { return session.simulation().run().probe(formula, positions, fill); }));
}

py::dict fields(Session& session) {
  py::dict formulas;
  for (const OutputField& field : session.simulation().solution().fields()) {
    formulas[text_of(field.name)] = texts_of(field.formulas);
  }
  return formulas;
}

py::dict history(Session& session) {
  py::dict columns;
  for (const auto& [name, values] : session.listener().history) {
    columns[text_of(name)] = bytes_of(values);
  }
  return columns;
}

py::dict sensitivities(Session& session) {
  py::dict derivatives;
  for (const auto& [quantity, row] : accuracy_of(session.simulation().solution()).sensitivities) {
    derivatives[text_of(quantity)] = dict_of(row);
  }
  return derivatives;
}

void define_session(py::module_& module) {
  py::class_<Session>(module, "Session", py::module_local())
      .def(py::init([](const CaseSource& source, int threads) {
        return unlocked([&] { return std::make_unique<Session>(source, threads); });
      }))
      .def("set_parameter", &Session::set_parameter, Unlocked())
      .def("restart", &Session::restart, Unlocked())
      .def("start_from", &Session::start_from, Unlocked())
      .def("write", &Session::write, Unlocked())
      .def(
          "solve",
          [](Session& self, const std::string& folder, py::handle on_iteration, py::handle on_step,
             py::handle poll) {
            self.solve(folder, {on_iteration, on_step, poll});
          },
          Unlocked())
      .def("has_fields", &Session::has_fields)
      .def("is_solved", &Session::is_solved)
      .def("parameters", [](Session& self) { return dict_of(self.parameters()); })
      .def("estimates",
           [](Session& self) {
             return dict_of(accuracy_of(self.simulation().solution()).estimates);
           })
      .def("sensitivities", sensitivities)
      .def("summary_json", &Session::summary_json)
      .def("report", [](Session& self) { return text_of(unlocked([&] { return self.report(); })); })
      .def("quantity",
           [](Session& self, const std::string& name) { return self.simulation().quantity(name); })
      .def("resolved_case",
           [](Session& self) { return text_of(self.simulation().solution().resolved_case()); })
      .def("dimension",
           [](Session& self) { return self.simulation().run().any_mesh().dimension(); })
      .def("mesh", [](Session& self) { return arrays_of(self.simulation().run().any_mesh()); })
      .def("take_notes",
           [](Session& self) { return texts_of(std::exchange(self.listener().notes, {})); })
      .def("probe", probe)
      .def("fields", fields)
      .def("history", history);
}

} // namespace
} // namespace thermovem::python

PYBIND11_MODULE(_native, module) {
  using namespace thermovem::python;
  using Texts = std::vector<std::string>;
  translate_errors();
  py::class_<CaseSource>(module, "CaseSource", py::module_local())
      .def(py::init<std::string, std::string, Texts, Texts>());
  define_session(module);
  module.def("read_mesh", read_mesh);
  module.def("uncertainty", uncertainty);
  module.def("version", thermovem::version);
}
