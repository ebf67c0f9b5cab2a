# Stands in for Zephyr's build system, in the habits that reach a module:
# - module.yml names the module's Kconfig and CMake, and Kconfig runs first;
# - the compiler is forced, so CMake does not learn its ABI;
# - the CPU's flags follow from the configuration, and are in TOOLCHAIN_C_FLAGS but not in CMAKE_C_FLAGS;
# - all code links one interface library, to which a module adds itself.
# SETTINGS is the list of Kconfig settings.
cmake_minimum_required(VERSION 3.21)

set(CMAKE_SYSTEM_NAME Generic)
set(CMAKE_C_COMPILER_FORCED ON)
set(BUILD_SHARED_LIBS OFF)
if("RISCV=y" IN_LIST SETTINGS)
  set(CMAKE_SYSTEM_PROCESSOR riscv32)
  set(CMAKE_C_COMPILER riscv64-unknown-elf-gcc)
else()
  set(CMAKE_SYSTEM_PROCESSOR arm)
  set(CMAKE_C_COMPILER arm-none-eabi-gcc)
endif()
project(application C)
include(../firmware.cmake)

# Sets `result` to the path that module.yml gives for a key.
function(module_path result key)
  file(STRINGS "${root}/zephyr/module.yml" line REGEX "^  ${key}: ")
  string(REPLACE "  ${key}: " "${root}/" path "${line}")
  set(${result} "${path}" PARENT_SCOPE)
endfunction()
module_path(module_kconfig kconfig)
module_path(module_cmake cmake)

set(ENV{MODULE_KCONFIG} "${module_kconfig}")
run_kconfig("${CMAKE_CURRENT_SOURCE_DIR}/Kconfig" "${SETTINGS}")

# Sets `result` to the flags of the configured RV32 core.
function(riscv_flags result)
  set(architecture rv32i)
  set(abi ilp32)
  if(CONFIG_RISCV_ISA_RV32E)
    set(architecture rv32e)
    set(abi ilp32e)
  endif()
  if(CONFIG_RISCV_ISA_EXT_M)
    string(APPEND architecture m)
  endif()
  if(CONFIG_RISCV_ISA_EXT_A)
    string(APPEND architecture a)
  endif()
  if(CONFIG_FLOAT_HARD AND CONFIG_CPU_HAS_FPU_DOUBLE_PRECISION)
    string(APPEND architecture fd)
    string(APPEND abi d)
  elseif(CONFIG_FLOAT_HARD)
    string(APPEND architecture f)
    string(APPEND abi f)
  endif()
  if(CONFIG_RISCV_ISA_EXT_C)
    string(APPEND architecture c)
  endif()
  set(${result} -mabi=${abi} -march=${architecture}_zicsr_zifencei -mcmodel=medany PARENT_SCOPE)
endfunction()

if(CONFIG_RISCV)
  riscv_flags(TOOLCHAIN_C_FLAGS)
else()
  set(TOOLCHAIN_C_FLAGS -mcpu=cortex-m4 -mthumb -mabi=aapcs -mfpu=fpv4-sp-d16 -mfloat-abi=hard -mfp16-format=ieee)
  if(CONFIG_BIG_ENDIAN)
    list(APPEND TOOLCHAIN_C_FLAGS -mbig-endian)
  endif()
endif()

add_library(zephyr_interface INTERFACE)
target_compile_options(zephyr_interface INTERFACE ${TOOLCHAIN_C_FLAGS})
target_link_options(zephyr_interface INTERFACE ${TOOLCHAIN_C_FLAGS})
target_link_libraries(firmware PRIVATE zephyr_interface)
function(zephyr_link_libraries)
  target_link_libraries(zephyr_interface INTERFACE ${ARGV})
endfunction()

add_subdirectory("${module_cmake}" modules/maxcover)
