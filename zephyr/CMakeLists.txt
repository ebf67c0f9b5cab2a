# The Zephyr module. Zephyr looks for this directory at the root of the repository.
if(CONFIG_MAXCOVER)
  # Zephyr keeps the CPU's flags out of CMAKE_C_FLAGS. The Rust target follows from them.
  add_compile_options(${TOOLCHAIN_C_FLAGS})
  add_subdirectory(.. maxcover)
  zephyr_link_libraries(maxcover::maxcover)

  include(../cmake/Stack.cmake)
  maxcover_check_main_stack(CONFIG_MAIN_STACK_SIZE)
endif()
