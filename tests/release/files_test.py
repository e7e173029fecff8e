"""The release's cases, and the files that it stored, with the present program."""
import hashlib
import json
import shutil
import unittest
from pathlib import Path
from xml.etree import ElementTree

from harness import PROGRAM, CommandTest, contents, rows, summary

FROZEN = Path(__file__).resolve().parent / "frozen"
STORED = FROZEN / "stored"
CHECKSUM = "cbf3bdb8a19795da8f3a8a1f2e0597f524c6b75d60c66447f1a8a3d82d8d9f73"

# A case, settings that make it small, and published values with their relative tolerances.
BENCHMARKS = [
    ("heated_cavity", ["mesh.cells=[8, 8]"], {"Nu": (8.8252, 2e-3)}),
    # With Le = 1 this is the heated cavity at Ra (1 - N) = 1e4.
    ("double_diffusion", ["mesh.cells=[6, 6]", "parameters.Le=1", "parameters.Ra=2e4"],
     {"Nu": (2.2448, 1e-3), "Sh": (2.2448, 1e-3)}),
    ("mantle_convection", ["mesh.cells=[6, 6]"],
     {"Nu": (4.884409, 1e-3), "Vrms": (42.864947, 1e-3)}),
    ("lid_driven_cavity", ["mesh.cells=[12, 12]"], {"psi_min": (-0.1189366, 1e-2)}),
    ("cylinder", ["mesh.size=0.07", "mesh.shapes[1].size=0.005"],
     {"drag": (5.57953523, 2e-3), "pressure_difference": (0.11752017, 2e-2)}),
]


def shapes(value, path=""):
    """Every key of a summary, with the kind of its value. Phases may come and go."""
    if not isinstance(value, dict):
        return {(path, "number" if type(value) in (int, float) else type(value).__name__)}
    keys = ["total"] if path == ".seconds" else value
    return set().union(*(shapes(value[key], f"{path}.{key}") for key in keys))


def arrays(path):
    return {array.get("Name") for array in ElementTree.parse(path).iter("DataArray")}


class Frozen(unittest.TestCase):
    def test_no_frozen_file_has_changed(self):
        digest = hashlib.sha256()
        for path in sorted(path for path in FROZEN.rglob("*") if path.is_file()):
            digest.update(str(path.relative_to(FROZEN)).encode() + path.read_bytes())
        self.assertEqual(digest.hexdigest(), CHECKSUM)


class Cases(CommandTest):
    def test_every_case_is_accepted(self):
        cases = sorted(FROZEN.glob("cases/*.toml"))
        self.assertEqual(len(cases), 12)
        for case in cases:
            with self.subTest(case=case.stem):
                self.call([PROGRAM, "check", case])

    def test_the_cheap_cases_give_the_published_values(self):
        for case, settings, published in BENCHMARKS:
            with self.subTest(case=case):
                self.solve(FROZEN / f"cases/{case}.toml", "output.formats=[]", *settings)
                quantities = summary(self.out)["quantities"]
                for name, (value, tolerance) in published.items():
                    self.assertAlmostEqual(quantities[name] / value, 1, delta=tolerance, msg=name)

    def test_the_contraction_of_the_paper_keeps_its_temperature(self):
        self.solve(FROZEN / "cases/paper_test2.toml", "output.formats=[]", "mesh.size=0.5")
        for end in summary(self.out)["ranges"]["T"]:
            self.assertAlmostEqual(end, 1, 7)


class StoredFiles(CommandTest):
    def test_a_resolved_case_gives_the_same_files_keys_and_arrays(self):
        for name in "steady", "unsteady":
            with self.subTest(case=name):
                old, new = STORED / name, self.scratch / name
                self.solve(old / "resolved.toml", out=new)
                self.assertEqual(set(contents(old)) - set(contents(new)), set())
                self.assertEqual(shapes(summary(old)) - shapes(summary(new)), set())
                self.assertEqual(arrays(old / "solution.vtu") - arrays(new / "solution.vtu"), set())
                for table in old.rglob("*.csv"):
                    self.assertEqual(list(rows(table)[0]),
                                     list(rows(new / table.relative_to(old))[0]))

    def test_a_steady_state_is_read_as_the_solution_that_it_is(self):
        self.solve(STORED / "steady.toml", "solver.tolerance=1e-6",
                   options=("--restart", STORED / "steady"))
        result = summary(self.out)
        self.assertEqual(result["iterations"], 1)
        self.assertAlmostEqual(result["quantities"]["middle"], 0.75, 4)

    def test_a_run_in_time_goes_on_in_its_own_folder(self):
        shutil.copytree(STORED / "unsteady", self.out)
        self.solve(STORED / "unsteady.toml", "time.end=2", "initial.T=0",
                   options=("--restart", self.out))
        history = rows(self.out / "history.csv")
        self.assertEqual([float(row["t"]) for row in history], [step / 4 for step in range(9)])
        for row in history:
            self.assertAlmostEqual(float(row["middle"]), 0.25 + 2 * float(row["t"]), 7)
        frames = list(ElementTree.parse(self.out / "solution.pvd").iter("DataSet"))
        self.assertEqual([float(frame.get("timestep")) for frame in frames], [0, 1, 2])
        first = frames[0].get("file")
        self.assertEqual((self.out / first).read_bytes(),
                         (STORED / "unsteady" / first).read_bytes())

    def test_a_converted_mesh_keeps_its_cells_and_names(self):
        # Two unit squares side by side, of two quadrilaterals and four triangles.
        done = self.call([PROGRAM, "mesh", "info", STORED / "converted.vtu", "--json"])
        mesh = json.loads(done.stdout)
        self.assertEqual((mesh["cells"], mesh["vertices"], mesh["edges"]), (6, 9, 14))
        for name in "inlet", "interface":
            self.assertAlmostEqual(mesh["boundaries"][name]["length"], 1, 12)
        for name, cells in ("fluid", 2), ("solid wall", 4):
            self.assertEqual(mesh["regions"][name]["cells"], cells)
            self.assertAlmostEqual(mesh["regions"][name]["area"], 1, 12)


unittest.main()
