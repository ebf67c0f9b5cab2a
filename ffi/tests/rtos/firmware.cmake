# What the stand-ins share: the example firmware, for their RTOS to link with the library.
get_filename_component(root "${CMAKE_CURRENT_LIST_DIR}/../../.." ABSOLUTE)
set(example "${root}/examples/firmware")

add_executable(firmware "${example}/main.c")
target_include_directories(firmware PRIVATE "${PROBLEM_DIR}")
target_link_options(firmware PRIVATE LINKER:--gc-sections)

if(CMAKE_SYSTEM_PROCESSOR STREQUAL riscv32)
  target_sources(firmware PRIVATE "${example}/riscv.c")
  target_compile_options(firmware PRIVATE -ffreestanding -mno-relax)
  target_link_options(firmware PRIVATE -nostdlib "-T${example}/riscv.ld" $<$<C_COMPILER_ID:Clang>:-fuse-ld=lld>)
else()
  target_sources(firmware PRIVATE "${example}/cortex_m.c")
  target_link_options(firmware PRIVATE -nostartfiles --specs=nano.specs "-T${example}/cortex_m.ld")
endif()

# Sets a CONFIG_ variable for each symbol of a Kconfig file, as the `settings` leave it. Both SDKs use Kconfiglib for that.
# A setting is written as in prj.conf, without the CONFIG_.
function(run_kconfig file settings)
  list(TRANSFORM settings PREPEND CONFIG_)
  list(JOIN settings "\n" lines)
  file(WRITE "${CMAKE_BINARY_DIR}/prj.conf" "${lines}\n")
  execute_process(COMMAND /usr/bin/python3 -m defconfig --kconfig "${file}" prj.conf
                  WORKING_DIRECTORY "${CMAKE_BINARY_DIR}" OUTPUT_QUIET COMMAND_ERROR_IS_FATAL ANY)
  file(STRINGS "${CMAKE_BINARY_DIR}/.config" assignments REGEX "^CONFIG_")
  foreach(assignment IN LISTS assignments)
    string(REGEX MATCH "^([A-Z0-9_]+)=(.*)" assignment "${assignment}")
    set(${CMAKE_MATCH_1} "${CMAKE_MATCH_2}" PARENT_SCOPE)
  endforeach()
endfunction()
