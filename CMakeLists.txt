# Builds the C library. Cargo makes an archive; cmake/Localize.cmake turns it into one object that shows only
# maxcover_* symbols; and both libraries are made from that object.
cmake_minimum_required(VERSION 3.21)

file(STRINGS "${CMAKE_CURRENT_SOURCE_DIR}/Cargo.toml" version REGEX "^version = " LIMIT_COUNT 1)
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version}")
project(maxcover VERSION ${version} LANGUAGES C DESCRIPTION "Exact budgeted maximum coverage, with no allocator")

include(CMakeDependentOption)
include(GNUInstallDirs)
include(cmake/RustTarget.cmake)

if(APPLE OR WIN32)
  message(FATAL_ERROR "This build needs an ELF toolchain. Link what `cargo build --release -p maxcover-ffi` makes.")
endif()

set(MAXCOVER_RUST_TARGET "" CACHE STRING "The Rust target; if empty, it follows from the C compiler")
set(target "${MAXCOVER_RUST_TARGET}")
if(NOT target AND CMAKE_CROSSCOMPILING)
  maxcover_rust_target(target)
endif()
set(hosted ON)
if(target MATCHES "-none")
  set(hosted OFF)
endif()

option(MAXCOVER_GEOMETRY "Include maxcover_build_problem, which uses floating point" ON)
option(MAXCOVER_METHODS "Let a solve take options.method and options.decomposition, at a cost in flash" ${hosted})
cmake_dependent_option(MAXCOVER_SMALL "Save flash with unstable compiler options; needs the source of Rust's core" OFF
                       "NOT hosted" OFF)
cmake_dependent_option(MAXCOVER_SHARED "Build the shared library too" ON hosted OFF)
option(MAXCOVER_INSTALL "Add the install rules" ${PROJECT_IS_TOP_LEVEL})

find_program(MAXCOVER_CARGO cargo HINTS "$ENV{HOME}/.cargo/bin" NO_CMAKE_FIND_ROOT_PATH)
if(NOT MAXCOVER_CARGO)
  message(FATAL_ERROR "maxcover is written in Rust, and cargo was not found. Install it from https://rustup.rs")
endif()
set(MAXCOVER_CARGO_DIR "${PROJECT_BINARY_DIR}/cargo" CACHE PATH "Where cargo builds")

if(hosted)
  set(profile release)
  set(features std)
  set(system_libraries pthread dl m)
else()
  set(profile firmware)
  set(features panic-handler)
  set(system_libraries "")
endif()
if(MAXCOVER_GEOMETRY)
  string(APPEND features ",geometry")
endif()
if(MAXCOVER_METHODS)
  string(APPEND features ",methods")
endif()
set(cargo "${MAXCOVER_CARGO}")
if(target)
  get_filename_component(cargo_bin "${MAXCOVER_CARGO}" DIRECTORY)
  set(cargo "${CMAKE_COMMAND}" -E env "PATH=${cargo_bin}:$ENV{PATH}" "${PROJECT_SOURCE_DIR}/ffi/cross-cargo")
  if(MAXCOVER_SMALL)
    list(APPEND cargo --small "${MAXCOVER_CARGO_DIR}")
  endif()
  list(APPEND cargo ${target})
endif()

# Cargo decides whether the archive is out of date, so it always runs.
cmake_path(SET archive NORMALIZE "${MAXCOVER_CARGO_DIR}/${target}/${profile}/libmaxcover.a")
add_custom_target(maxcover_cargo
  COMMAND ${cargo} rustc --locked --package maxcover-ffi --crate-type staticlib --profile ${profile}
          --no-default-features --features ${features} --target-dir "${MAXCOVER_CARGO_DIR}"
  BYPRODUCTS "${archive}"
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
  USES_TERMINAL VERBATIM)

set(object "${PROJECT_BINARY_DIR}/maxcover.o")
add_custom_command(OUTPUT "${object}"
  COMMAND "${CMAKE_COMMAND}" "-DARCHIVE=${archive}" "-DOBJECT=${object}" "-DHEADER=${PROJECT_SOURCE_DIR}/include/maxcover.h"
          "-DCOMPILER=${CMAKE_C_COMPILER}" "-DFLAGS=${CMAKE_C_FLAGS}" "-DOBJCOPY=${CMAKE_OBJCOPY}"
          -P "${PROJECT_SOURCE_DIR}/cmake/Localize.cmake"
  DEPENDS "${archive}" "${PROJECT_SOURCE_DIR}/cmake/Localize.cmake"
  VERBATIM)
# One owner for the rule, so that the two libraries do not race to run it.
add_custom_target(maxcover_object DEPENDS "${object}")
add_dependencies(maxcover_object maxcover_cargo)

function(maxcover_library name kind)
  add_library(maxcover_${name} ${kind} "${object}")
  add_library(maxcover::${name} ALIAS maxcover_${name})
  add_dependencies(maxcover_${name} maxcover_object)
  set_target_properties(maxcover_${name} PROPERTIES OUTPUT_NAME maxcover EXPORT_NAME ${name} LINKER_LANGUAGE C)
  target_include_directories(maxcover_${name} INTERFACE
    "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>" "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")
  target_link_libraries(maxcover_${name} PRIVATE ${system_libraries})
  set(libraries ${libraries} maxcover_${name} PARENT_SCOPE)
endfunction()

set(libraries "")
maxcover_library(static STATIC)
if(MAXCOVER_SHARED)
  maxcover_library(shared SHARED)
  # The ABI only ever grows, so the SONAME does not follow the version.
  set_target_properties(maxcover_shared PROPERTIES VERSION 1.${PROJECT_VERSION} SOVERSION 1)
  target_link_options(maxcover_shared PRIVATE LINKER:--gc-sections)
endif()

if(MAXCOVER_SHARED AND BUILD_SHARED_LIBS)
  add_library(maxcover::maxcover ALIAS maxcover_shared)
else()
  add_library(maxcover::maxcover ALIAS maxcover_static)
endif()

if(MAXCOVER_INSTALL)
  include(cmake/Install.cmake)
endif()
