add_executable(pqtess_fuzz readers.cpp)
pqtess_defaults(pqtess_fuzz)
target_link_libraries(pqtess_fuzz PRIVATE pqtess::pqtess)
target_link_options(pqtess_fuzz PRIVATE -fsanitize=fuzzer)
