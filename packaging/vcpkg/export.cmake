# Usage: cmake -DPORTS=DIRECTORY -P export.cmake
# Writes an overlay port to DIRECTORY/maxcover, with this checkout's sources in it. vcpkg keys its binary cache by the
# files of the port alone, so a port that only pointed to the checkout would restore an old binary after each change.
cmake_minimum_required(VERSION 3.21)
if(NOT PORTS)
  message(FATAL_ERROR "Name the directory for the port: cmake -DPORTS=DIRECTORY -P ${CMAKE_CURRENT_LIST_FILE}")
endif()
get_filename_component(checkout "${CMAKE_CURRENT_LIST_DIR}/../.." ABSOLUTE)
get_filename_component(port "${PORTS}/maxcover" ABSOLUTE)

# Cargo reads the manifest of every crate in the workspace, and looks for the sources that it names.
set(patterns cmake/* include/* src/*.rs)
foreach(crate benches cli ffi io)
  list(APPEND patterns ${crate}/Cargo.toml ${crate}/*.rs)
endforeach()
list(TRANSFORM patterns PREPEND "${checkout}/")
file(GLOB_RECURSE sources RELATIVE "${checkout}" ${patterns})
list(APPEND sources CMakeLists.txt Cargo.lock Cargo.toml LICENSE-APACHE LICENSE-MIT README.md ffi/cross-cargo)

file(COPY "${CMAKE_CURRENT_LIST_DIR}/maxcover/" DESTINATION "${port}")
# With a fixed date, the same sources make the same archive.
execute_process(COMMAND "${CMAKE_COMMAND}" -E tar cf "${port}/sources.tar" --format=gnutar --mtime=2000-01-01 -- ${sources}
                WORKING_DIRECTORY "${checkout}" COMMAND_ERROR_IS_FATAL ANY)
