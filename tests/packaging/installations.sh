#!/usr/bin/env bash
# Gets the last commit into a user's project in each of the four ways, and
# runs the README's program each time. `./quickstart installations` runs this with the
# packages that it needs. All happens in a temporary directory.
set -euo pipefail

checkout=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
read -ra options <<<"${NCFE_CMAKE_OPTIONS:-}"
export CMAKE_GENERATOR=Ninja

quietly() {
  "$@" >log 2>&1 || {
    tail -n 60 log
    echo "FAILED: $*"
    return 1
  }
}

# solve_with <build directory> <Debug|Release> [CMake option]...
solve_with() {
  quietly cmake -S user/tests/packaging/consumer -B "$1" "-DCMAKE_BUILD_TYPE=$2" "${@:3}"
  quietly cmake --build "$1"
  quietly ctest --test-dir "$1" --output-on-failure
  echo "$1: $("$1/readme")"
}

run_examples() {
  local example
  for example in elliptic/l-shape plate/reduced flow/cylinder elasticity/cook; do
    quietly "$1/bin/ncfe-${example%/*}" "$1/share/ncfe/${example%/*}/examples/${example#*/}.prm" \
      --set Mesh/Cycles=1
    echo "$1: solved $example"
  done
}

quietly git clone "$checkout" source
mkdir user
git -C source archive HEAD README.md tests/packaging/consumer | tar -C user -x
quietly cmake -S source -B source/build -DNCFE_BUILD_TESTS=OFF "${options[@]}"
quietly cmake --build source/build
solve_with build-tree Release "-Dncfe_DIR=$work/source/build"
quietly cmake --install source/build --prefix "$work/prefix"
quietly cpack --config source/build/CPackConfig.cmake -B packages
rm -rf source

mv prefix "moved prefix"
solve_with installed-debug Debug "-DCMAKE_PREFIX_PATH=$work/moved prefix"
solve_with installed-release Release "-DCMAKE_PREFIX_PATH=$work/moved prefix"
run_examples "moved prefix"
if cmake --build installed-debug --target mismatch >log 2>&1; then
  echo "FAILED: a debug program linked with the release library"
  exit 1
fi
grep -m 1 -o a_debug_program_must_link_libncfe_g log
quietly cmake --build installed-debug --target headers
echo "each header compiles alone"
rm -rf "moved prefix"

# Unpacked rather than installed, which leaves this machine as it is.
quietly apt-get install --simulate ./packages/*.deb
dpkg-deb --extract packages/*.deb package
solve_with packaged Release "-DCMAKE_PREFIX_PATH=$work/package/usr"
run_examples package/usr
rm -rf package

solve_with fetched Debug "-DNCFE_REPOSITORY=file://$checkout" "-DNCFE_TAG=$(git -C "$checkout" rev-parse HEAD)"
surplus=$(find fetched -type f '(' -name 'ncfe-elliptic*' -o -name 'libncfe.so*' ')')
if [[ -n $surplus ]]; then
  echo "FAILED: FetchContent built more than the debug library: $surplus"
  exit 1
fi
echo "All four ways work."
