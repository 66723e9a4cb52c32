if(PQTESS_FUZZ)
    add_subdirectory(fuzz)
endif()
if(NOT PQTESS_TESTS AND NOT PQTESS_BENCH)
    return()
endif()

include(${PROJECT_SOURCE_DIR}/third_party/tests.cmake)
set(PQTESS_CORPUS ${PROJECT_SOURCE_DIR}/../shared/corpus CACHE PATH "Public models for the tests that can use them")

add_library(pqtess_support STATIC support/cad_peer.cpp support/files.cpp support/measures.cpp support/shapes.cpp
    support/solids.cpp support/splines.cpp)
pqtess_defaults(pqtess_support)
target_include_directories(pqtess_support PUBLIC .)
target_compile_definitions(pqtess_support PUBLIC
    PQTESS_SOURCE_DIR="${PROJECT_SOURCE_DIR}" PQTESS_BINARY_DIR="${PROJECT_BINARY_DIR}" PQTESS_CORPUS_DIR="${PQTESS_CORPUS}")
target_link_libraries(pqtess_support PUBLIC pqtess_models peer::occt TBB::tbb)

if(PQTESS_BENCH)
    file(GLOB sources CONFIGURE_DEPENDS bench/*.cpp)
    add_executable(pqtess_bench ${sources})
    pqtess_defaults(pqtess_bench)
    target_link_libraries(pqtess_bench PRIVATE pqtess_support pqtess_viewer ${PQTESS_SISL_LIBRARY} ${PQTESS_OSD_LIBRARY})
    add_dependencies(pqtess_bench pqtess_program)
endif()
if(PQTESS_TESTS)
    include(suite.cmake)
endif()
