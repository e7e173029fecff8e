# shellcheck shell=bash
# Shared by the checks that meet thermovem from outside, as an installed product. Each runs in an
# empty folder that is removed afterwards. .ci/run calls them; they are too slow for ctest.
set -euo pipefail

root=$(realpath "$(dirname "${BASH_SOURCE[0]}")/../..")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
unset THERMOVEM_PLUGIN_PATH CMAKE_PREFIX_PATH

fail() {
  echo "FAILED: $*" >&2
  exit 1
}

# Shows a command's output only if it fails.
quietly() {
  "$@" >"$scratch/log" 2>&1 || {
    cat "$scratch/log" >&2
    fail "$*"
  }
}

# Installs the build folder, moves the tree to $prefix, and puts it on the PATH.
install_and_move() {
  prefix="$scratch/moved prefix"
  quietly cmake --install "${1:-$root/build}" --prefix "$scratch/first"
  mv "$scratch/first" "$prefix"
  PATH=$prefix/bin:$PATH
  mkdir "$scratch/work"
  cd "$scratch/work"
}

# expect RESULTS CONDITION tests summary.json with a Python expression of its keys.
expect() {
  python3 - "$1/summary.json" "$2" <<'PYTHON' || fail "$1: $2"
import json, sys
summary = json.load(open(sys.argv[1]))
if not (summary["converged"] and eval(sys.argv[2], dict(summary, json=json))):
    sys.exit(str({key: summary.get(key) for key in ("converged", "errors", "quantities")}))
PYTHON
}

# Solves the shipped heated cavity with the installation in $1. Nu is de Vahl Davis' for Ra = 1e4.
expect_cavity() {
  quietly "$1/bin/thermovem" run "$1/share/thermovem/cases/heated_cavity.toml" \
    --set parameters.Ra=1e4 --output "$scratch/cavity"
  expect "$scratch/cavity" 'abs(quantities["Nu"] - 2.2448) < 1e-3'
  # In 3D, which takes other plugins. Tric, Labrosse and Betrouni give 2.0542 at Ra = 1e4.
  quietly "$1/bin/thermovem" run "$1/share/thermovem/cases/heated_cube.toml" \
    --set parameters.Ra=1e4 --set 'mesh.cells=[4, 4, 4]' --set discretisation.order=3 \
    --output "$scratch/cube"
  expect "$scratch/cube" 'abs(quantities["Nu"] - 2.0542) < 1e-2'
  "$1/bin/thermovem" plugins heat | grep -F "from $(realpath "$1")/" >/dev/null ||
    fail "the plugins are not those of $1"
}
