cmake_minimum_required(VERSION 3.22)
project(@NAME@ LANGUAGES CXX)

# The hint is the thermovem that wrote this file; -DCMAKE_PREFIX_PATH=... chooses another.
find_package(thermovem REQUIRED HINTS "@PACKAGE@")
thermovem_add_plugin(@NAME@ @NAME@.cpp)
