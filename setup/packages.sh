# shellcheck shell=bash
# Provides the packages of packages.txt. Sourced by scripts that have set $root to the checkout.

unpacked=${root:?}/build/packages

say() { printf 'quickstart: %s\n' "$*" >&2; }

# Prints the packages of these groups that are neither installed nor unpacked.
missing_packages() {
  local present group names name
  present=$(dpkg-query -W -f '${db:Status-Status} ${Package}\n' | sed -n 's/^installed //p')
  [[ -f $unpacked/list ]] && present+=$'\n'$(<"$unpacked/list")
  while read -r group names; do
    [[ -n $group && " $* " == *" $group "* ]] || continue
    while read -r name; do
      grep -qxF -- "${name%\?}" <<<"$present" || echo "$name"
    done <<<"${names// /$'\n'}"
  done <"$root/setup/packages.txt"
}

# Remembers packages that were unpacked or are not on offer, so that they are not sought again.
settle() {
  mkdir -p "$unpacked"
  printf '%s\n' "${@%\?}" >>"$unpacked/list"
}

# install_packages SUDO PACKAGE..., where SUDO is "sudo" or empty.
install_packages() {
  local apt=(${1:+"$1"} env DEBIAN_FRONTEND=noninteractive apt-get -q -o DPkg::Lock::Timeout=300)
  local name wanted=()
  "${apt[@]}" update || say "apt-get update failed; trying the package lists as they are"
  for name in "${@:2}"; do
    if [[ $name != *\? || $(LC_ALL=C apt-cache policy "${name%\?}") == *"Candidate: "[0-9]* ]]; then
      wanted+=("${name%\?}")
    else
      settle "$name"
    fi
  done
  "${apt[@]}" install -y --no-install-recommends "${wanted[@]}"
}

# Links, linker scripts and pkg-config files name the places where a package would have been installed.
mend_unpacked_paths() {
  local link target script
  while IFS= read -r -d '' link; do
    target=$(readlink "$link")
    [[ $target == /* ]] || target=$(realpath -ms "$(dirname "${link#"$unpacked"}")/$target")
    if [[ -e $unpacked$target ]]; then
      ln -sfn "$unpacked$target" "$link"
    elif [[ -e $target ]]; then
      ln -sfn "$target" "$link"
      # The library is installed already, but its CMake package looks for it here.
      if [[ $link == *.so ]]; then
        cp -sn "${target%.so*}".so.* "${link%/*}/" 2>/dev/null || true
      fi
    fi
  done < <(find "$unpacked" -xtype l -print0)
  # What update-alternatives would do: UMFPACK looks for its BLAS beside itself.
  for target in "$unpacked"/usr/lib/*/openblas-pthread/*.so.[0-9]; do
    if [[ -e $target ]]; then
      ln -sf "$target" "${target%/openblas-pthread/*}/"
    fi
  done
  for script in "$unpacked"/usr/lib/*/lib[cm].{so,a}; do
    if grep -qs 'GNU ld script' "$script"; then
      sed -i -E 's#/usr/lib/[^ ]*/##g' "$script"
    fi
  done
  for script in "$unpacked"/usr/lib/*/pkgconfig/*.pc; do
    if [[ -f $script && ! -L $script ]]; then
      # shellcheck disable=SC2016 # The variable is pkg-config's.
      sed -i -E 's#(=|-I|-L)/usr#\1${pcfiledir}/../../..#g' "$script"
    fi
  done
}

# Without root: downloads the packages and what they depend on, and unpacks them below build/.
unpack_packages() {
  local state=$unpacked/apt name file wanted=()
  local apt=(apt-get -q -o Debug::NoLocking=1 -o "Dir::State::Lists=$state/lists"
    -o "Dir::Cache=$state")
  for name in "$@"; do
    [[ $name == *\? ]] || wanted+=("$name")
  done
  mkdir -p "$state"/{lists,archives}/partial
  "${apt[@]}" update || true
  "${apt[@]}" install -y --download-only --no-install-recommends "${wanted[@]}" || return
  while IFS= read -r -d '' file; do
    dpkg-deb -x "$file" "$unpacked" || return
  done < <(find "$state/archives" -name '*.deb' -print0)
  rm -r "$state"
  mend_unpacked_paths
  settle "$@"
}

use_unpacked_packages() {
  [[ -d $unpacked/usr ]] || return 0
  local folder libraries="" headers=""
  for folder in "$unpacked"{/usr,}/lib/*-linux-* "$unpacked/usr/lib"; do
    [[ -d $folder ]] && libraries+=${libraries:+:}$folder
  done
  for folder in "$unpacked"/usr/include/*-linux-* "$unpacked/usr/include"; do
    [[ -d $folder ]] && headers+=" -idirafter '$folder'"
  done
  export PATH=$PATH:$unpacked/usr/bin
  export LD_LIBRARY_PATH=$libraries${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}
  export LIBRARY_PATH=$libraries${LIBRARY_PATH:+:$LIBRARY_PATH}
  export CMAKE_PREFIX_PATH=$unpacked/usr${CMAKE_PREFIX_PATH:+:$CMAKE_PREFIX_PATH}
  export PYTHONPATH=$unpacked/usr/lib/python3/dist-packages${PYTHONPATH:+:$PYTHONPATH}
  export CFLAGS="${CFLAGS:-}$headers" CXXFLAGS="${CXXFLAGS:-}$headers"
  # The older kind of run path also serves the libraries' own dependencies, so that
  # build/bin/thermovem runs without these variables.
  export LDFLAGS="${LDFLAGS:-} -Wl,--disable-new-dtags '-Wl,-rpath,$libraries'"
}

# provide_packages GROUP...
provide_packages() {
  if ! command -v dpkg-query >/dev/null; then
    say "this is not Debian or Ubuntu; install what corresponds to setup/packages.txt yourself"
    return 0
  fi
  local missing
  mapfile -t missing < <(missing_packages "$@")
  if ((${#missing[@]} > 0)); then
    say "missing packages: ${missing[*]%\?}"
    if ((EUID == 0)); then
      install_packages "" "${missing[@]}"
    elif sudo -n true 2>/dev/null || { [[ -t 0 ]] && command -v sudo >/dev/null && sudo true; }; then
      install_packages sudo "${missing[@]}"
    else
      # Open MPI and PETSc work only where they were meant to be installed.
      [[ -z $(missing_packages mpi) || " $* " != *" mpi "* ]] &&
        say "without root, they are unpacked into $unpacked" && unpack_packages "${missing[@]}"
    fi >&2 || {
      say "could not get them. As root, run: apt-get install ${missing[*]%\?}"
      return 1
    }
  fi
  use_unpacked_packages
}
