# shellcheck shell=bash
# Set-up that the scripts share.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

as_root() {
  if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

# Installs those of the named Debian packages that are missing.
install_missing() {
  local package missing=()
  if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian; assuming that the equivalents of these are installed: $*" >&2
    return
  fi
  for package in "$@"; do
    [[ $(dpkg-query -W -f='${db:Status-Status}' "$package" 2>/dev/null) == installed ]] ||
      missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  echo "Installing ${missing[*]}" >&2
  as_root apt-get update >&2
  as_root env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y --no-install-recommends "${missing[@]}" >&2
}

# build DIRECTORY [CMAKE OPTION]...
build() {
  local directory=$root/$1 generator=()
  shift
  install_missing g++ cmake ninja-build ccache libdeal.ii-dev libboost-program-options-dev \
    libeigen3-dev libhwy-dev libmuparser-dev libopenblas0-serial nlohmann-json3-dev openmpi-bin \
    zlib1g-dev
  [[ -f $directory/CMakeCache.txt ]] || generator=(-G Ninja)
  if [[ ! -f $directory/cmake_install.cmake ]] || (($# > 0)); then
    cmake -S "$root" -B "$directory" "${generator[@]}" --log-level=WARNING "$@" >&2
  fi
  CCACHE_BASEDIR=$root cmake --build "$directory" --parallel "$(nproc)" >&2
}

# build_and_test DIRECTORY [CMAKE OPTION]...: runs those that match $selection, or else all.
build_and_test() {
  install_missing numdiff perl python3-pytest python3-h5py python3-matplotlib python3-meshio \
    python3-numpy
  build "$@" -DBOLTZSWEEP_TESTS=ON
  CCACHE_BASEDIR=$root ctest --test-dir "$root/$1" --output-on-failure --no-tests=error \
    --parallel "$(nproc)" --tests-regex "${selection:-.}"
}
