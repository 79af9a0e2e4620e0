include(../category.cmake)
