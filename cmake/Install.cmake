# Installs the headers, the libraries, the CMake package and the pkg-config file. All of it may be moved afterwards.
include(CMakePackageConfigHelpers)

set(package_dir "${CMAKE_INSTALL_LIBDIR}/cmake/maxcover")
install(DIRECTORY include/ TYPE INCLUDE)
install(TARGETS ${libraries} EXPORT maxcover-targets)
install(EXPORT maxcover-targets NAMESPACE maxcover:: DESTINATION "${package_dir}")
write_basic_package_version_file(maxcover-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/maxcover-config.cmake "${PROJECT_BINARY_DIR}/maxcover-config-version.cmake"
        DESTINATION "${package_dir}")

# `cmake --install --prefix` may come later, so the file finds its directories from where it stands.
file(RELATIVE_PATH include_from_pc "${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
list(TRANSFORM system_libraries PREPEND -l OUTPUT_VARIABLE private_flags)
list(JOIN private_flags " " private_flags)
configure_file(cmake/maxcover.pc.in maxcover.pc @ONLY)
install(FILES "${PROJECT_BINARY_DIR}/maxcover.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
