# Installs the headers, the libraries, the licences, the CMake package and the pkg-config file. All of it may be moved
# afterwards.
include(CMakePackageConfigHelpers)

set(package_dir "${CMAKE_INSTALL_LIBDIR}/cmake/maxcover")
install(DIRECTORY include/ TYPE INCLUDE)
install(FILES LICENSE-APACHE LICENSE-MIT DESTINATION "${CMAKE_INSTALL_DATADIR}/licenses/maxcover")
install(TARGETS ${libraries} EXPORT maxcover-targets)
install(EXPORT maxcover-targets NAMESPACE maxcover:: DESTINATION "${package_dir}")
write_basic_package_version_file(maxcover-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/maxcover-config.cmake "${PROJECT_BINARY_DIR}/maxcover-config-version.cmake"
        DESTINATION "${package_dir}")

# `cmake --install --prefix` may come later, so the file finds its directories from where it stands. The headers' is
# written from `prefix`, the form that vcpkg knows how to redirect for a debug build.
file(RELATIVE_PATH prefix_from_pc "${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig" "${CMAKE_INSTALL_PREFIX}")
file(RELATIVE_PATH include_from_prefix "${CMAKE_INSTALL_PREFIX}" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
list(TRANSFORM system_libraries PREPEND -l OUTPUT_VARIABLE system_flags)
list(JOIN system_flags " " system_flags)
# With no shared library, every link is static and needs the system's libraries.
if(maxcover_shared IN_LIST libraries)
  set(pc_libs "-l$<TARGET_FILE_BASE_NAME:maxcover_shared>\nLibs.private: ${system_flags}")
else()
  set(pc_libs "-l$<TARGET_FILE_BASE_NAME:maxcover_static> ${system_flags}")
endif()
configure_file(cmake/maxcover.pc.in maxcover.pc.in @ONLY)
# The library's name has the postfix of each configuration.
set(pc "${PROJECT_BINARY_DIR}/pkgconfig/$<CONFIG>/maxcover.pc")
file(GENERATE OUTPUT "${pc}" INPUT "${PROJECT_BINARY_DIR}/maxcover.pc.in")
install(FILES "${pc}" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
