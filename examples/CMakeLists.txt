# A project of its own, built against an installed thermovem:
#   cmake -S . -B build && cmake --build build
#   thermovem run brinkman.toml --plugin-path build
cmake_minimum_required(VERSION 3.22)
project(thermovem_examples LANGUAGES CXX)

find_package(thermovem REQUIRED)

foreach(plugin brinkman species read_polygons centroids relaxed dense)
  thermovem_add_plugin(${plugin} ${plugin}.cpp)
endforeach()

add_executable(embed embed.cpp)
target_link_libraries(embed PRIVATE thermovem::thermovem)
