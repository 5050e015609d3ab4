#!/usr/bin/env bash
# check.sh CHECKOUT PACKAGE: tries what a user would get, in a folder far from the checkout.
set -euo pipefail
checkout=$1 package=$2
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

fail() {
    echo "package check: $1" >&2
    exit 1
}

# build_example FOLDER [CMAKE OPTIONS]
build_example() {
    cmake -S example -B "$1" -G Ninja "${@:2}" >/dev/null
    ninja -C "$1" >/dev/null
    [[ $("$1/decode") == "basic corrected an error of rank 3"* ]] || fail "the example in $1 did not decode"
}

depends=$(dpkg-deb --field "$package" Depends)
for library in libhwy libboost-program-options libspdlog libpugixml libtomlplusplus libdeflate; do
    [[ $depends == *$library* ]] || fail "the package does not depend on $library"
done
dpkg-deb --extract "$package" unpacked
# The package step has built only what `./dev build` does.
cmake --install "$(dirname "$package")" --prefix "$work/installed" >/dev/null

for prefix in "$work/unpacked/usr" "$work/installed"; do
    for scenario in "$prefix"/share/lrpcsim/scenarios/*.toml; do
        "$prefix/bin/lrpcsim" run "$(basename "$scenario" .toml)" --set generations=2 -q >/dev/null
    done
    [[ $(man --warnings -l "$prefix/share/man/man1/lrpcsim.1" 2>warnings) == *"lrpcsim dfr"* && ! -s warnings ]] ||
        fail "the manual page does not render"
    # shellcheck source=/dev/null
    source "$prefix/share/bash-completion/completions/lrpcsim"
    COMP_WORDS=(lrpcsim dfr --min-f) COMP_CWORD=2
    _lrpcsim
    [[ ${COMPREPLY[*]} == --min-failures ]] || fail "completion of '${COMP_WORDS[COMP_CWORD]}' gave '${COMPREPLY[*]}'"
done

cp -r "$checkout/examples/decode" example
build_example found -DCMAKE_PREFIX_PATH="$work/unpacked/usr"
without_the_applications_libraries=()
for library in Boost fmt spdlog tomlplusplus nlohmann_json pugixml MPI GTest; do
    without_the_applications_libraries+=("-DCMAKE_DISABLE_FIND_PACKAGE_$library=ON")
done
build_example fetched -DLRPCSIM_GIT="file://$checkout" -DLRPCSIM_TAG="$(git -C "$checkout" rev-parse HEAD)" \
    --no-warn-unused-cli "${without_the_applications_libraries[@]}"
echo "package check: passed, with $package"
