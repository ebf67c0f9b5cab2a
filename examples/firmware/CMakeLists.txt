# With one of the toolchain files here this builds the firmware, and without it the same program for the host.
cmake_minimum_required(VERSION 3.21)
project(firmware C)

set(PROBLEM_DIR "" CACHE PATH "The directory of problem.h")
set(SETTINGS "" CACHE STRING "Definitions for settings.h")
set(PROGRAM main.c CACHE STRING "main.c or replan.c")
set(MAXCOVER_SMALL ON CACHE BOOL "Save flash with unstable compiler options")

add_subdirectory(../.. maxcover)

add_executable(firmware ${PROGRAM})
target_compile_definitions(firmware PRIVATE ${SETTINGS})
target_compile_options(firmware PRIVATE -Os -Wall -Wextra)
target_include_directories(firmware PRIVATE "${PROBLEM_DIR}")
target_link_libraries(firmware PRIVATE maxcover::maxcover)

if(CMAKE_SYSTEM_PROCESSOR STREQUAL riscv32)
  target_sources(firmware PRIVATE riscv.c)
  # lld relaxes RISC-V code only from version 15.
  target_compile_options(firmware PRIVATE -ffreestanding -mno-relax)
  target_link_options(firmware PRIVATE -nostdlib -fuse-ld=lld "-T${PROJECT_SOURCE_DIR}/riscv.ld" LINKER:--gc-sections)
elseif(CMAKE_CROSSCOMPILING)
  target_sources(firmware PRIVATE cortex_m.c)
  target_link_options(firmware PRIVATE -nostartfiles --specs=nano.specs "-T${PROJECT_SOURCE_DIR}/cortex_m.ld"
                      LINKER:--gc-sections LINKER:-Map=firmware.map)
else()
  target_sources(firmware PRIVATE host.c)
endif()
