<?xml version="1.0"?>
<!-- Makes the checkout a ROS 2 package, which colcon builds as plain CMake. -->
<package format="3">
  <name>maxcover</name>
  <version>0.1.0</version>
  <description>Exact budgeted maximum coverage, with no allocator</description>
  <!-- The format demands an address. The project has none, so this one is in a reserved domain. -->
  <maintainer email="none@maxcover.invalid">The maxcover maintainers</maintainer>
  <license file="LICENSE-MIT">MIT</license>
  <license file="LICENSE-APACHE">Apache-2.0</license>

  <buildtool_depend>cmake</buildtool_depend>
  <buildtool_depend>cargo</buildtool_depend>

  <export>
    <build_type>cmake</build_type>
  </export>
</package>
