# Builds the C library. Cargo makes an archive, and CMake makes the static and the shared library of it.
# docs/building.md describes the options and the platforms.
cmake_minimum_required(VERSION 3.21)

file(STRINGS "${CMAKE_CURRENT_SOURCE_DIR}/Cargo.toml" version REGEX "^version = " LIMIT_COUNT 1)
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version}")
project(maxcover VERSION ${version} LANGUAGES C DESCRIPTION "Exact budgeted maximum coverage, with no allocator")

include(CMakeDependentOption)
include(cmake/Cargo.cmake)
include(cmake/Libraries.cmake)
include(cmake/RustTarget.cmake)

set(MAXCOVER_RUST_TARGET "" CACHE STRING "The Rust target; if empty, it follows from the C compiler")
maxcover_find_rust()
maxcover_rust_target(target)
maxcover_is_hosted(hosted ${target})
maxcover_has_unwinder(unwinder ${target})

get_property(can_share GLOBAL PROPERTY TARGET_SUPPORTS_SHARED_LIBS)
if(NOT hosted OR " ${CMAKE_C_FLAGS} " MATCHES " -static(-pie)? ")
  set(can_share OFF)
endif()

option(MAXCOVER_GEOMETRY "Include maxcover_build_problem, which uses floating point" ON)
option(MAXCOVER_METHODS "Let a solve take options.method and options.decomposition, at a cost in flash" ${hosted})
option(MAXCOVER_SATURATION "Take returns and probabilities, at a cost in flash" ${hosted})
option(MAXCOVER_ALL_STAGES "Link the stages that need 256 KiB of workspace beyond the least" ${hosted})
cmake_dependent_option(MAXCOVER_STD "Use Rust's standard library, to turn a failed internal check into an error" ON
                       "hosted;unwinder" OFF)
cmake_dependent_option(MAXCOVER_SMALL "Save flash with unstable compiler options; needs the source of Rust's core" OFF
                       "NOT hosted" OFF)
cmake_dependent_option(MAXCOVER_SHARED "Offer the shared library" ON can_share OFF)
# ESP-IDF wraps project() in a function that loses PROJECT_IS_TOP_LEVEL.
string(COMPARE EQUAL "${CMAKE_CURRENT_SOURCE_DIR}" "${CMAKE_SOURCE_DIR}" top_level)
option(MAXCOVER_INSTALL "Add the install rules" ${top_level})
set(MAXCOVER_CARGO_DIR "${PROJECT_BINARY_DIR}/cargo" CACHE PATH "Where cargo builds")
set(MAXCOVER_VENDOR_DIR "" CACHE PATH "The output of `cargo vendor`, for a build with no network")

if(MAXCOVER_INSTALL)
  include(GNUInstallDirs)
endif()
maxcover_add_archive(archive ${target} ${hosted})
maxcover_system_libraries(system_libraries ${target})
maxcover_add_libraries("${archive}" ${target} "${system_libraries}")

# BUILD_SHARED_LIBS chooses what is built and installed; unset, both are. The other is still built if it is linked.
if(NOT MAXCOVER_SHARED)
  set(libraries maxcover_static)
elseif(NOT DEFINED BUILD_SHARED_LIBS)
  set(libraries maxcover_static maxcover_shared)
elseif(BUILD_SHARED_LIBS)
  set(libraries maxcover_shared)
else()
  set(libraries maxcover_static)
endif()
set_target_properties(${libraries} PROPERTIES EXCLUDE_FROM_ALL OFF)
list(GET libraries 0 preferred)
add_library(maxcover::maxcover ALIAS ${preferred})

add_library(maxcover_cxx INTERFACE)
add_library(maxcover::cxx ALIAS maxcover_cxx)
target_link_libraries(maxcover_cxx INTERFACE maxcover::maxcover)
target_compile_features(maxcover_cxx INTERFACE cxx_std_17)

if(MAXCOVER_INSTALL)
  include(cmake/Install.cmake)
endif()
