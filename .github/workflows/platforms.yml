# What .ci/run cannot reach from Linux: the C and C++ libraries on macOS and Windows, and the vcpkg port.
# Also the Rust API's compatibility, whose tool is too slow to build in .ci/run.
name: platforms

on: [push, pull_request]

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  cmake:
    name: ${{ matrix.name }}
    runs-on: ${{ matrix.os }}
    strategy:
      fail-fast: false
      matrix:
        include:
          - { name: macOS, os: macos-latest, target: aarch64-apple-darwin, generator: Ninja }
          - { name: MSVC, os: windows-2022, target: x86_64-pc-windows-msvc, generator: Visual Studio 17 2022 }
          - { name: MinGW, os: windows-2022, target: x86_64-pc-windows-gnu, generator: MinGW Makefiles }
    env:
      CMAKE_GENERATOR: ${{ matrix.generator }}
    steps:
      - uses: actions/checkout@v4
      - run: rustup update stable && rustup target add ${{ matrix.target }}
      - name: Run the C and C++ tests
        run: |
          cmake -S ffi/tests -B build -DWITH_CXX=ON -DMAXCOVER_INSTALL=ON -DCMAKE_BUILD_TYPE=Release
          cmake --build build --config Release
          ctest --test-dir build -C Release --output-on-failure --no-tests=error
      - name: Install, move, and use each library
        run: |
          cmake --install build --config Release --prefix installed
          mv installed prefix
          for shared in OFF ON; do
            cmake -S packaging/conan/test_package -B found-$shared -DBUILD_SHARED_LIBS=$shared -DCMAKE_BUILD_TYPE=Release \
              -DCMAKE_PREFIX_PATH="$PWD/prefix" -DCMAKE_RUNTIME_OUTPUT_DIRECTORY_RELEASE="$PWD/prefix/bin"
            cmake --build found-$shared --config Release
            prefix/bin/cameras | grep 'optimal: risk covered 41'
          done

  semver:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - run: .ci/platforms semver

  vcpkg:
    runs-on: ${{ matrix.os }}
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-2022]
    steps:
      - uses: actions/checkout@v4
      - run: rustup update stable
      - name: Install the port, and use it
        run: |
          cmake -DPORTS=ports -P packaging/vcpkg/export.cmake
          "$VCPKG_INSTALLATION_ROOT/vcpkg" install maxcover --overlay-ports=ports
          cmake -S packaging/conan/test_package -B found --toolchain "$VCPKG_INSTALLATION_ROOT/scripts/buildsystems/vcpkg.cmake" \
            -DCMAKE_BUILD_TYPE=Release -DCMAKE_RUNTIME_OUTPUT_DIRECTORY_RELEASE="$PWD/bin"
          cmake --build found --config Release
          bin/cameras | grep 'optimal: risk covered 41'
