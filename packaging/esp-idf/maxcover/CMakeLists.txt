# The ESP-IDF component. The toolchain file puts the CPU's flags in CMAKE_C_FLAGS, and the Rust target follows from them.
idf_component_register()
add_subdirectory(../../.. maxcover)
target_link_libraries(${COMPONENT_LIB} INTERFACE maxcover::maxcover)

include(../../../cmake/Stack.cmake)
maxcover_check_main_stack(CONFIG_ESP_MAIN_TASK_STACK_SIZE)
