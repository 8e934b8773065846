# The example, built as a user's project would be. Give the library's folder as CMAKE_PREFIX_PATH.
cmake_minimum_required(VERSION 3.16)
project(example C)
find_package(fastcluster 1.1 REQUIRED)
add_executable(example ../../example.c)
target_link_libraries(example PRIVATE fastcluster::fastcluster)
