cmake_minimum_required(VERSION 3.10)
project(bot C)
find_package(OnlyOnMyLaptop REQUIRED)
add_executable(bot main.c brain.c)
